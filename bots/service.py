"""This module is the bots service, which starts built-in bots and operators' programs."""

import asyncio
from time import monotonic

from bots._bot_pool import BotPool
from games.messages import Refusal
from shared._messages.bot_requests import DismissBots, ReadJars, SummonBots
from shared._messages.common import BotsStarted, Command, Message, RefusalNote
from shared._monitoring.logs import log
from shared._network.service import Service
from shared._process.waiting import is_set_within
from shared._settings.models import Settings
from shared.realms import REALM_OF_GAME
from shared.streams._receipts import Receipts
from shared.streams.layout import stream
from shared.streams.partition import Partition, PartitionContext
from shared.streams.worker import Worker

_NEWS_INTERVAL_S = 0.1
_JAR_SCAN_INTERVAL_S = 2.0


class Summoner(Partition):
    """This partition handles the requests to start and stop bots.

    It stores only the receipts that answer those requests. Bots are clients, so they end with the
    process that runs them.
    """

    def __init__(self, context: PartitionContext, pool: BotPool) -> None:
        super().__init__(context)
        self._pool = pool
        self._receipts = Receipts(self)

    def handle(self, command: Command[Message]) -> None:
        match command.body:
            case SummonBots() as summons:
                try:
                    self._pool.summon(summons)
                except Refusal as refusal:
                    self._refuse(summons, refusal)
                else:
                    started = BotsStarted(summons.game, summons.names, bool(summons.asker))
                    self.outbox.post(self.outbox.layout.results, started)
                    if not summons.asker:
                        self._receipts.grant(summons.id)
            case DismissBots(party):
                self._pool.dismiss(party)
            case ReadJars() as asked:
                self._pool.answer(asked)
        self.tick(monotonic())

    def restore(self) -> None:
        self.due_at = monotonic()

    def tick(self, now: float) -> None:
        while self._pool.news:
            realm, message = self._pool.news.popleft()
            self.outbox.post(stream("lobby", realm), message)
        if self._pool.may_have_news:
            self.due_at = now + _NEWS_INTERVAL_S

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
        self._pool = BotPool(settings)
        self._knows_jars = asyncio.Event()
        self._worker = Worker(
            "bots",
            settings,
            lambda context: Summoner(context, self._pool),
            has_outside_effects=True,
        )

    @property
    def ready(self) -> bool:
        return self._worker.ready

    async def run(self, stop: asyncio.Event) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                following = tasks.create_task(self._follow_jars())
                # A lobby may know the JARs' profiles already, and ask for one of them at once.
                await is_set_within(self._knows_jars, _JAR_SCAN_INTERVAL_S)
                await self._worker.run(stop)
                following.cancel()
        finally:
            await self._pool.stop_all()

    async def _follow_jars(self) -> None:
        while True:
            await self._pool.read_jars()
            self._knows_jars.set()
            await asyncio.sleep(_JAR_SCAN_INTERVAL_S)


def create(settings: Settings) -> Service:
    return Bots(settings)
