"""This module is the bots service, which starts built-in bots and operators' programs."""

import asyncio
from time import monotonic

from msgspec.structs import replace

from bots._bot_pool import BotPool
from games.messages import Refusal
from shared._messages.bot_requests import SUMMONSES, DismissBot, DismissBots, ReadJars, SummonBots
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
_BOT_CHECK_INTERVAL_S = 0.5


class Summoner(Partition):
    """This partition handles the requests to start and stop bots.

    Bots are clients, so they end with the process that runs them. The partition stores each request
    for as long as it has bots, so that the admin's bots can be started again after a restart.
    """

    def __init__(self, context: PartitionContext, pool: BotPool) -> None:
        super().__init__(context)
        self._pool = pool
        self._receipts = Receipts(self)
        self._summonses = self.collection(SUMMONSES, str, SummonBots)

    def handle(self, command: Command[Message]) -> None:
        match command.body:
            case SummonBots() as summons:
                try:
                    self._pool.summon(summons)
                except Refusal as refusal:
                    self._refuse(summons, refusal)
                else:
                    self._summonses.put(summons.id, summons)
                    started = BotsStarted(summons.game, summons.names, bool(summons.asker))
                    self.outbox.post(self.outbox.layout.results, started)
                    if not summons.asker:
                        self._receipts.grant(summons.id)
            case DismissBots(party):
                self._pool.dismiss(party)
                for summons in list(self._summonses.values()):
                    if summons.party == party:
                        self._summonses.remove(summons.id)
            case DismissBot(id_, name):
                self._pool.dismiss_one(id_, name)
                self._forget(id_, name)
            case ReadJars() as asked:
                self._pool.answer(asked)
        self.tick(monotonic())

    def restore(self) -> None:
        self.due_at = monotonic()

    def tick(self, now: float) -> None:
        while self._pool.news:
            realm, message = self._pool.news.popleft()
            self.outbox.post(stream("lobby", realm), message)
        self._restart_or_forget_ended_bots()
        if self._pool.may_have_news:
            self.due_at = now + _NEWS_INTERVAL_S
        elif self._summonses:
            self.due_at = now + _BOT_CHECK_INTERVAL_S

    def _restart_or_forget_ended_bots(self) -> None:
        running = self._pool.running()
        for summons in list(self._summonses.values()):
            for name in summons.names:
                if (summons.id, name) in running:
                    continue
                if not (summons.restarts and self._pool.restart(summons, name)):
                    self._forget(summons.id, name)

    def _forget(self, id_: str, name: str) -> None:
        if summons := self._summonses.get(id_):
            if others := tuple(other for other in summons.names if other != name):
                self._summonses.put(id_, replace(summons, names=others))
            else:
                self._summonses.remove(id_)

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
