"""The bots that one process has running.

A realm's settings may have a `password`, which its bots are given, and an `ai_dir` of programs.
"""

import asyncio
from collections import deque
from dataclasses import dataclass

from bots.client import Orders
from bots.external import run_program
from bots.registry import BOTS
from games.messages import Refusal
from shared.errors import SetupError
from shared.levels import level_named
from shared.logs import log
from shared.programs import Program, is_plain_argument, load_programs, warn_of_bare_jars
from shared.realms import REALM_OF_GAME
from shared.settings import Settings
from shared.sockets import is_loopback, local_address
from shared.summons import SummonBots

_REMEMBERED_SUMMONSES = 10_000  # far more than one repeated batch can start


@dataclass(frozen=True)
class _Member:
    party: str
    is_program: bool
    guest: str


class Crew:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._members: dict[asyncio.Task[None], _Member] = {}
        self._obeyed: deque[str] = deque(maxlen=_REMEMBERED_SUMMONSES)
        self._programs: dict[str, dict[str, Program]] = {}
        for realm in settings.enabled_realms():
            folder = getattr(settings.realm(realm), "ai_dir", None)
            self._programs[realm] = load_programs(folder)
            warn_of_bare_jars(folder, self._programs[realm].values())

    def summon(self, summons: SummonBots) -> None:
        """Starts all of them or, with a `Refusal`, none."""
        if summons.id in self._obeyed:
            return
        realm = REALM_OF_GAME.get(summons.game)
        if realm is None or realm.name not in self._programs:
            raise Refusal("unknown_game", f"{summons.game} is not served")
        program = self._programs[realm.name].get(summons.profile)
        if program is None:
            _require_level(summons)
        self._require_room(len(summons.names), for_programs=program is not None)
        if summons.guest:
            self._require_room_for_guest(summons.guest)
        if program and not all(map(is_plain_argument, (*summons.names, summons.table))):
            raise Refusal("bad_name", "for a program, no name may start with - or @")
        for orders in self._orders(summons, realm.name):
            task = asyncio.create_task(self._play(orders, program))
            self._members[task] = _Member(summons.party, program is not None, summons.guest)
            task.add_done_callback(self._members.pop)
        self._obeyed.append(summons.id)

    def dismiss(self, party: str) -> None:
        for task, member in self._members.items():
            if member.party == party and not task.cancelling():
                task.cancel()

    async def disband(self) -> None:
        for party in {member.party for member in self._members.values()}:
            self.dismiss(party)
        await asyncio.gather(*self._members, return_exceptions=True)

    def _require_room(self, count: int, *, for_programs: bool) -> None:
        setting = "max_programs" if for_programs else "max_built_in"
        limit = getattr(self._settings.bots, setting)
        running = sum(member.is_program == for_programs for member in self._members.values())
        if running + count > limit:
            raise Refusal("too_many_bots", f"{running} are running, and bots.{setting} is {limit}")

    def _require_room_for_guest(self, address: str) -> None:
        limits = self._settings.play
        guests = [member.guest for member in self._members.values() if member.guest]
        if len(guests) >= limits.max_bots:
            raise Refusal("too_many_bots", "all bots are busy; try again shortly")
        if guests.count(address) >= limits.max_bots_per_address and not is_loopback(address):
            raise Refusal("too_many_bots", "too many bots are playing for your address")

    def _orders(self, summons: SummonBots, realm: str) -> list[Orders]:
        section = self._settings.realm(realm)
        ports = section.ports()
        dialect = summons.dialect or next(iter(ports), "")
        if dialect not in ports:
            raise Refusal("unknown_dialect", f"there is no port for dialect {dialect!r}")
        return [
            Orders(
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
                password=getattr(section, "password", ""),
                index=index,
                count=len(summons.names),
                patience_s=summons.patience_s,
            )
            for index, name in enumerate(summons.names)
        ]

    async def _play(self, orders: Orders, program: Program | None) -> None:
        try:
            if program:
                await run_program(program, orders, self._settings.bots.max_program_seconds)
            else:
                await BOTS[orders.game](orders)
        except ConnectionError:
            log.debug("a bot was disconnected", name=orders.name)
        except SetupError as error:
            log.warning("a bot has given up", name=orders.name, cause=str(error))
        except Exception:
            log.exception("a bot has failed", name=orders.name)


def _require_level(summons: SummonBots) -> None:
    try:
        level_named(summons.game, summons.profile)
    except SetupError as error:
        raise Refusal("unknown_level", str(error).removesuffix(".")) from None
