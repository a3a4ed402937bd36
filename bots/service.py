"""Starts bots on request: built-in ones of any game, and the operator's own programs."""

import asyncio
from time import monotonic

from bots.crew import Crew
from games.messages import Refusal
from shared.logs import log
from shared.messages import BotsStarted, Command, Message, RefusalNote
from shared.realms import REALM_OF_GAME
from shared.receipts import Receipts
from shared.service import Service, is_set_within
from shared.settings import Settings
from shared.streams.layout import stream
from shared.streams.partition import Partition, Place
from shared.streams.worker import Worker
from shared.summons import DismissBots, ReadJars, SummonBots

_NEWS_S = 0.1
_JARS_S = 2.0


class Summoner(Partition):
    """It stores only receipts: bots are clients, and end with the process that runs them."""

    def __init__(self, place: Place, crew: Crew) -> None:
        super().__init__(place)
        self._crew = crew
        self._receipts = Receipts(self)

    def handle(self, command: Command[Message]) -> None:
        match command.body:
            case SummonBots() as summons:
                try:
                    self._crew.summon(summons)
                except Refusal as refusal:
                    self._refuse(summons, refusal)
                else:
                    started = BotsStarted(summons.game, summons.names, bool(summons.asker))
                    self.outbox.post(self.outbox.layout.results, started)
                    if not summons.asker:
                        self._receipts.grant(summons.id)
            case DismissBots(party):
                self._crew.dismiss(party)
            case ReadJars() as asked:
                self._crew.answer(asked)
        self.tick(monotonic())

    def restore(self) -> None:
        self.due_at = monotonic()

    def tick(self, now: float) -> None:
        while self._crew.news:
            realm, message = self._crew.news.popleft()
            self.outbox.post(stream("lobby", realm), message)
        if self._crew.may_have_news:
            self.due_at = now + _NEWS_S

    def _refuse(self, summons: SummonBots, refusal: Refusal) -> None:
        reason = refusal.event.reason
        log.warning("bots were not started", game=summons.game, cause=reason)
        if not summons.asker:
            self._receipts.refuse(summons.id, refusal)
        elif realm := REALM_OF_GAME.get(summons.game):
            note = RefusalNote(summons.asker, f"(summoning {summons.profile})", reason)
            self.outbox.post(stream("lobby", realm.name), note)


class Bots:
    def __init__(self, settings: Settings) -> None:
        self._crew = Crew(settings)
        self._knows_jars = asyncio.Event()
        self._worker = Worker(
            "bots", settings, lambda place: Summoner(place, self._crew), acts_outside=True
        )

    @property
    def ready(self) -> bool:
        return self._worker.ready

    async def run(self, stop: asyncio.Event) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                following = tasks.create_task(self._follow_jars())
                await is_set_within(self._knows_jars, _JARS_S)  # a lobby may know their profiles
                await self._worker.run(stop)
                following.cancel()
        finally:
            await self._crew.disband()

    async def _follow_jars(self) -> None:
        while True:
            await self._crew.read_jars()
            self._knows_jars.set()
            await asyncio.sleep(_JARS_S)


def create(settings: Settings) -> Service:
    return Bots(settings)
