"""This module starts and stops the bots of one process of the bots service.

A bot is either built in or an operator's program. A summons is a request to start bots.
"""

import asyncio
import contextlib
from collections import deque
from dataclasses import dataclass

from bots._loopback_proxy import loopback_proxy
from bots.client import BotOptions
from bots.external import run_program
from bots.jars import AiFolder
from bots.registry import BOTS
from games.messages import Refusal
from shared._bots.bot_token import BotToken
from shared._bots.programs import Program, is_plain_argument
from shared._games.levels import level_named
from shared._messages.bot_requests import JarsRead, ReadJars, SummonBots
from shared._messages.common import Message, RefusalNote
from shared._monitoring.logs import log
from shared._network.sockets import is_loopback, local_address
from shared._settings.models import Settings
from shared._storage.lobby_records import Visitor
from shared._storage.packing import Unpacker
from shared.errors import SetupError
from shared.realms import REALM_OF_GAME
from shared.streams.layout import collection_key
from shared.streams.link import LINK_ERRORS
from shared.streams.reader import Reader

_MAX_NEWS = 1000
_NOTE_CHARACTERS = 300
_REMEMBERED_REQUESTS = 10_000  # This is far more requests than one repeated batch can hold.
_RESTART_PAUSE_S = 1.0
_unpack_visitor = Unpacker(Visitor)


@dataclass(frozen=True)
class _RunningBot:
    """This describes one running bot.

    `summons` is the request that started it.
    """

    summons: SummonBots
    name: str
    is_program: bool


class BotPool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._bots: dict[asyncio.Task[None], _RunningBot] = {}
        # These are the ids of the latest requests, so that a repeated request starts no more bots.
        self._handled_requests: deque[str] = deque(maxlen=_REMEMBERED_REQUESTS)
        self._folders = {
            realm: AiFolder(settings.realm(realm).bot_needs().ai_dir)
            for realm in settings.enabled_realms()
        }
        self._token, self._redis = BotToken(), Reader(settings)
        self._readers: set[asyncio.Task[None]] = set()
        self.news: deque[tuple[str, Message]] = deque(maxlen=_MAX_NEWS)
        """These messages wait to be sent.

        Each comes with the name of the realm whose lobby gets it.
        """

    def summon(self, summons: SummonBots) -> None:
        """Start all the requested bots, or raise a `Refusal` and start none."""
        if summons.id in self._handled_requests:
            return
        realm = self._realm_of(summons.game)
        program = self._folders[realm].find(summons.profile)
        if program is None:
            _require_level(summons)
        self._require_room(len(summons.names), for_programs=program is not None)
        if summons.guest:
            self._require_room_for_guest(summons.guest)
        if program and not all(map(is_plain_argument, (*summons.names, summons.table))):
            raise Refusal("bad_name", "for a program, no name may start with - or @")
        for options in self._options(summons, realm):
            task = asyncio.create_task(self._play(options, program, summons.asker))
            self._bots[task] = _RunningBot(summons, options.name, program is not None)
            task.add_done_callback(self._bots.pop)
        self._handled_requests.append(summons.id)

    def restart(self, summons: SummonBots, name: str) -> bool:
        """Start one built-in bot of a summons again. Return false if that is not possible."""
        try:
            realm = self._realm_of(summons.game)
            if self._folders[realm].find(summons.profile):
                return False  # A program ends by itself when its game is over.
            _require_level(summons)
            self._require_room(1, for_programs=False)
            options = self._options(summons, realm)[summons.names.index(name)]
        except Refusal as refusal:
            log.warning("a bot cannot be started again", name=name, cause=refusal.event.reason)
            return False
        task = asyncio.create_task(self._play_again(options))
        self._bots[task] = _RunningBot(summons, name, is_program=False)
        task.add_done_callback(self._bots.pop)
        return True

    def running(self) -> set[tuple[str, str]]:
        """Return the id of the summons and the name of each bot that has not ended."""
        return {(bot.summons.id, bot.name) for bot in self._bots.values()}

    def dismiss(self, party: str) -> None:
        for task, bot in self._bots.items():
            if bot.summons.party == party and not task.cancelling():
                task.cancel()

    def dismiss_one(self, summons_id: str, name: str) -> None:
        for task, bot in self._bots.items():
            if (bot.summons.id, bot.name) == (summons_id, name) and not task.cancelling():
                task.cancel()

    async def read_jars(self) -> None:
        await asyncio.gather(*(folder.read_jars() for folder in self._folders.values()))

    def answer(self, asked: ReadJars) -> None:
        """Read the JARs in the background, and then put the list of their profiles into `news`."""

        async def read(folder: AiFolder) -> None:
            try:
                await folder.read_jars()
            except Exception:
                log.exception("the JARs could not be read")
            answer = JarsRead(asked.question, list(folder.in_jars), folder.faults)
            self.news.append((asked.realm, answer))

        if folder := self._folders.get(asked.realm):
            self._readers.add(task := asyncio.create_task(read(folder)))
            task.add_done_callback(self._readers.remove)

    @property
    def may_have_news(self) -> bool:
        return bool(self._readers) or any(bot.is_program for bot in self._bots.values())

    async def stop_all(self) -> None:
        """Stop all bots because the process is ending. Their matches do not count."""
        self._token.is_process_stopping = True
        for task in self._readers:
            task.cancel()
        for party in {bot.summons.party for bot in self._bots.values()}:
            self.dismiss(party)
        await asyncio.gather(*self._bots, *self._readers, return_exceptions=True)
        await self._redis.close()

    def _realm_of(self, game: str) -> str:
        if not any(game in self._settings.games_of(realm) for realm in self._folders):
            raise Refusal("unknown_game", f"{game} is not served")
        return REALM_OF_GAME[game].name

    def _require_room(self, count: int, *, for_programs: bool) -> None:
        setting = "max_programs" if for_programs else "max_built_in"
        limit = getattr(self._settings.bots, setting)
        running = sum(bot.is_program == for_programs for bot in self._bots.values())
        if running + count > limit:
            raise Refusal("too_many_bots", f"{running} are running, and bots.{setting} is {limit}")

    def _require_room_for_guest(self, address: str) -> None:
        limits = self._settings.play
        guests = [bot.summons.guest for bot in self._bots.values() if bot.summons.guest]
        if len(guests) >= limits.max_bots:
            raise Refusal("too_many_bots", "all bots are busy; try again shortly")
        if guests.count(address) >= limits.max_bots_per_address and not is_loopback(address):
            raise Refusal("too_many_bots", "too many bots are playing for your address")

    def _options(self, summons: SummonBots, realm: str) -> list[BotOptions]:
        section = self._settings.realm(realm)
        ports = section.ports()
        dialect = summons.dialect or next(iter(ports), "")
        if dialect not in ports:
            raise Refusal("unknown_dialect", f"there is no port for dialect {dialect!r}")
        return [
            BotOptions(
                summons.game,
                self._settings.bots.gateway_host or local_address(self._settings),
                ports[dialect],
                name,
                matches=summons.matches,
                think_s=summons.think_s,
                wait=summons.wait,
                dialect=dialect,
                table=summons.table,
                profile=summons.profile,
                password=section.bot_needs().password,
                index=index,
                count=len(summons.names),
                idle_timeout_s=summons.patience_s,
                token=self._token,
            )
            for index, name in enumerate(summons.names)
        ]

    async def _play_again(self, options: BotOptions) -> None:
        """Wait until the bot's name is free, and then play.

        After a crash, the lobby holds the name for a few more seconds. A bot that came earlier
        would get another name, and a tournament would not recognise it.
        """
        realm = REALM_OF_GAME[options.game]
        key, wanted = collection_key("lobby", realm.name, "visitors"), realm.name_key(options.name)
        while True:
            await asyncio.sleep(_RESTART_PAUSE_S)
            with contextlib.suppress(*LINK_ERRORS):
                visitors = await self._redis.values(key, _unpack_visitor)
                if all(realm.name_key(visitor.name) != wanted for visitor in visitors):
                    break
        await self._play(options, None, asker=0, is_restart=True)

    async def _play(
        self, options: BotOptions, program: Program | None, asker: int, *, is_restart: bool = False
    ) -> None:
        fault = None
        try:
            await self._token.refresh(self._redis)
            if program:
                async with loopback_proxy(options) as local:
                    limit_s = self._settings.bots.max_program_seconds
                    fault = await run_program(program, local, limit_s)
            else:
                await BOTS[options.game](options)
        except ConnectionError:
            log.debug("a bot was disconnected", name=options.name)
        except SetupError as error:
            # While the gateway is down, each bot fails again every few seconds.
            write = log.debug if is_restart else log.warning
            write("a bot has given up", name=options.name, cause=str(error))
            fault = str(error).removesuffix(".")
        except Exception:
            log.exception("a bot has failed", name=options.name)
        if fault and program:
            note = RefusalNote(asker, f"(summoning {program.name})", fault[:_NOTE_CHARACTERS])
            self.news.append((REALM_OF_GAME[options.game].name, note))


def _require_level(summons: SummonBots) -> None:
    try:
        level_named(summons.game, summons.profile)
    except SetupError as error:
        raise Refusal("unknown_level", str(error).removesuffix(".")) from None
