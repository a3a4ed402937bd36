"""Seats programs and built-in bots on a private server, as a tournament would, match by match."""

import asyncio
import contextlib
import re
import socket
from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from time import monotonic
from typing import Any

from msgspec.structs import replace

from bots.client import Orders
from bots.registry import BOTS
from games.contract import Rules
from games.messages import Action, Refusal
from shared.errors import SetupError
from shared.messages import Command, Delivery, Event, Message, RefusalNote
from shared.programs import Program
from shared.realms import REALM_OF_GAME
from shared.records import Visitor
from shared.service import cancel
from shared.settings import Settings
from shared.sockets import listen, local_address
from shared.tournaments.records import Pairing, Terms, Tournament
from workbench.aliases import swapped
from workbench.bout import Bout, Seat
from workbench.coaches import coach_of
from workbench.contestant import Contestant
from workbench.door import Door
from workbench.patience import Patience
from workbench.process import require_startable
from workbench.realms import host_of
from workbench.script import Script
from workbench.server import PrivateServer
from workbench.wirelog import WireLog

_LOOPBACK = "127.0.0.1"
_USUAL_CLOCK_S = 10
_USUAL_TABLE_SIZE = 4
_BOT_PATIENCE_S = 60
_GAME_NAME = "practice"  # for the placeholder `{game}`


@dataclass(frozen=True)
class Setup:
    rules: Rules[Any, Any]
    settings: Settings
    dialect: str = ""
    clock_s: float | None = None
    scenario: str | None = None
    patience: Patience = field(default_factory=Patience)


@dataclass(eq=False)
class Rival:
    """A built-in bot, for one match."""

    name: str
    level: str = ""
    door: Door | None = None
    task: "asyncio.Task[None] | None" = None


Lineup = Sequence[Contestant | Rival]


class Bench:
    def __init__(self, setup: Setup) -> None:
        rules, realm = setup.rules, REALM_OF_GAME[setup.rules.id]
        self.setup = setup
        self.host = host_of(realm.name, rules)
        self.coach = coach_of(rules)
        self.server = PrivateServer(setup.settings, realm.name, self._screen, self._sift)
        self.contestants: list[Contestant] = []
        self._section = section = setup.settings.realm(realm.name)
        self._ports = section.ports()
        self._dialect = setup.dialect or next(iter(self._ports), "")
        if self._dialect not in self._ports:
            choices = ", ".join(self._ports) or f"the settings of {realm.name}"
            raise SetupError(f"There is no dialect {self._dialect!r} to choose; see {choices}.")
        self.table_size = max(rules.seats[0], min(rules.seats[-1], _USUAL_TABLE_SIZE))
        self.terms = self._complete_terms()
        self._rivals: list[Rival] = []
        self._bout: Bout | None = None
        self._has_usual_port = False

    def _complete_terms(self) -> Terms:
        """Unless it has been set, the clock is short: a hung program would wait each one out."""
        setup, field = self.setup, self._section.turn_setting
        is_set = field in self._section.model_fields_set and getattr(self._section, field)
        clock_s = setup.clock_s or (None if is_set else _USUAL_CLOCK_S)
        asked = Terms(
            setup.rules.id, "tables", "Practice", patience_seconds=0, turn_seconds=clock_s
        )
        try:
            return self.server.lobby.complete_terms(
                replace(asked, table_size=self.table_size, scenario=setup.scenario)
            )
        except Refusal as refusal:
            raise SetupError(f"That cannot be played: {refusal.event.reason}.") from None

    async def enter(self, name: str, program: Program | None) -> Contestant:
        """A program that cannot be told a port gets the protocol's usual ones."""
        settings, door = self.setup.settings, Door(self.server, WireLog(self.host))
        if program:
            require_startable(program)
        if program and program.takes("port"):
            address = _LOOPBACK
            await door.listen(socket.create_server((_LOOPBACK, 0)), self._dialect)
        elif self._has_usual_port:
            raise SetupError(f"The command of {name} needs {{port}}, to tell it from the others.")
        else:
            self._has_usual_port, address = True, local_address(settings)
            realm = self.server.lobby.realm
            for variant in sorted(self._ports, key=lambda variant: variant != self._dialect):
                remedy = f"another in PARLOUR_{realm.name.upper()}__PORT"
                sock = listen(settings.host, self._ports[variant], realm.title, remedy)
                await door.listen(sock, variant)
        login = re.sub("[^A-Za-z0-9]", "", name)[:20] or "player"
        orders = self._orders(address, door.port, login, table=_GAME_NAME)
        patience = self.setup.patience
        self.contestants.append(Contestant(self.server, self.host, door, program, orders, patience))
        return self.contestants[-1]

    async def summon(self, rival: Rival, seed: int) -> None:
        """Returns once the bot has its name. It stays until `clear`."""
        rival.door = door = Door(self.server)
        self._rivals.append(rival)
        await door.listen(socket.create_server((_LOOPBACK, 0)), self._dialect)
        orders = self._orders(
            _LOOPBACK, door.port, rival.name, matches=1, wait=True, profile=rival.level, seed=seed
        )
        rival.task = task = asyncio.create_task(_play(orders))
        await self.server.until(lambda: door.visitor() or task.done(), _BOT_PATIENCE_S)
        if not door.visitor():
            task.result()
            raise SetupError(f"The built-in bot {rival.name!r} did not take its seat.")

    async def play(
        self,
        lineup: Lineup,
        script: Script[Any],
        seed: int,
        number: int = 1,
        move_limit: int | None = None,
        head_start_s: float = 0,
    ) -> Bout:
        """The contestants are ready. It returns when the match is over, or the script is done."""
        taken = {one: _take_seat(one, script) for one in lineup if isinstance(one, Contestant)}
        for at, one in enumerate(lineup):
            if isinstance(one, Rival) and one.door is None:
                await self.summon(one, seed + at)
        places = [
            taken[one] if isinstance(one, Contestant) else _take_seat(one, script) for one in lineup
        ]
        seats, visitors = [seat for seat, _ in places], [visitor for _, visitor in places]
        clock_s = self.terms.turn_seconds or 0
        bout = Bout(self.server, self.coach, seats, script, seed, clock_s)
        terms = replace(self.terms, move_limit=move_limit or self.terms.move_limit)
        self.server.soon(partial(self._seat, bout, visitors, terms, number))
        await self.server.settled()
        await bout.play(head_start_s)
        self.server.referee.watcher = None
        if bout.match and bout.is_over and bout.outcome is None:
            raise SetupError("The rules have failed in a match; the log above says why.")
        for seat in seats:
            for fault in seat.faults:
                if fault.kind == "crash" and seat.contestant:
                    fault.text = await seat.contestant.departure()
        return bout

    def _seat(self, bout: Bout, visitors: list[Visitor], terms: Terms, number: int) -> None:
        lobby, pairs = self.server.lobby, list(zip(bout.seats, visitors, strict=True))
        for seat in bout.seats:
            if seat.contestant:
                seat.contestant.tap, seat.contestant.door.asker = seat.tap, 0
                seat.contestant.door.refusal = None
        if gone := [at for at, (seat, _) in enumerate(pairs) if not lobby.visitors.get(seat.conn)]:
            bout.call_off(gone)
            return
        self.host.make_way(
            [visitor for seat, visitor in pairs if seat.contestant],
            [visitor for seat, visitor in pairs if not seat.contestant],
        )
        tournament = Tournament(0, terms, [seat.name for seat in bout.seats], number, number)
        pairing = Pairing(0, number, 0, list(range(len(visitors))))
        self._bout = self.server.referee.watcher = bout
        bout.match = lobby.start_pairing(tournament, pairing, visitors)

    async def clear(self) -> None:
        """Ends a match that is still running, and sends the built-in bots away."""
        lobby, rivals = self.server.lobby, list(self._rivals)
        for match in {visitor.match for visitor in lobby.visitors.all()} - {0}:
            self.server.soon(partial(lobby.abort_match, match, "cut_short"))
        await self.server.settled()
        conns = [tap.connection.id for one in rivals if one.door for tap in one.door.taps]
        await self._dismiss_rivals()
        await self.server.until(lambda: not lobby.visitors.present(conns), _BOT_PATIENCE_S)
        self._bout = None
        for task in (rival.task for rival in rivals):
            if task and not task.cancelled():
                task.result()

    async def _dismiss_rivals(self) -> None:
        while self._rivals:
            rival = self._rivals[-1]
            if rival.task:
                await cancel(rival.task)
            if rival.door:
                rival.door.close()
            self._rivals.pop()

    def _orders(self, host: str, port: int, name: str, **more: Any) -> Orders:
        password = self._section.bot_needs().password
        game = self.setup.rules.id
        return Orders(game, host, port, name, dialect=self._dialect, password=password, **more)

    # Between the gateway and the services

    def _door_of(self, conn: int) -> Door | None:
        return next((one.door for one in self.contestants if one.door.tap_of(conn)), None)

    def _seat_of(self, conn: int) -> Seat | None:
        seats = self._bout.seats if self._bout else ()
        return next((seat for seat in seats if seat.conn == conn), None)

    def _screen(
        self, command: Command[Message], pass_on: Callable[[Command[Message]], None]
    ) -> None:
        body, bout = command.body, self._bout if self.server.referee.watcher else None
        if isinstance(body, RefusalNote) and (door := self._door_of(body.conn)):
            if body.match or not door.asker:  # or else it only says that the client has to wait
                door.refusal = body
        elif isinstance(body, Action):
            if bout and (seat := self._seat_of(command.conn)):
                bout.on_action(seat, body, partial(pass_on, command))
                return
        elif door := self._door_of(command.conn):
            if self.host.asks_for_match(body):
                door.asker, door.asked_at = command.conn, monotonic()
            if (answer := self.host.answer(body)) is not None:
                self.server.answer(command.conn, *answer)
                return
            self._choose_alias(door, body)
            command.body = swapped(body, door.alias) if door.alias else body
        pass_on(command)

    def _choose_alias(self, door: Door, body: Message) -> None:
        if (wanted := self.host.name_wanted(body)) is None:
            return
        find = self.server.lobby.visitors.find
        door.alias = None
        if (holder := find(wanted)) and not door.tap_of(holder.conn):
            names = (f"{wanted[:40]}{number}" for number in count(2))
            door.alias = wanted, next(name for name in names if not find(name))

    def _sift(self, delivery: Delivery[Event]) -> None:
        if (seat := self._seat_of(delivery.conn)) and seat.is_muted:
            delivery.events = []
        elif (door := self._door_of(delivery.conn)) and door.alias:
            delivery.events = swapped(delivery.events, door.alias)

    async def close(self) -> None:
        for contestant in self.contestants:
            contestant.kill()
            contestant.door.close()
        await self._dismiss_rivals()


def _take_seat(player: Contestant | Rival, script: Script[Any]) -> tuple[Seat, Visitor]:
    visitor = player.door and player.door.visitor()
    tap = player.door and visitor and player.door.tap_of(visitor.conn)
    assert visitor and tap
    if isinstance(player, Contestant):
        return Seat(visitor.name, tap, player), visitor
    return Seat(visitor.name, tap, None, is_muted=script.moves_for_rivals), visitor


async def _play(orders: Orders) -> None:
    with contextlib.suppress(ConnectionError):
        await BOTS[orders.game](orders)


@contextlib.asynccontextmanager
async def open_bench(setup: Setup) -> AsyncIterator[Bench]:
    bench = Bench(setup)
    try:
        async with asyncio.TaskGroup() as tasks:
            running = [tasks.create_task(bench.server.run())]
            running.append(tasks.create_task(bench.server.gateway.keep_time()))
            try:
                yield bench
            finally:
                await bench.close()
                for task in running:
                    task.cancel()
    except BaseExceptionGroup as failures:
        raise failures.exceptions[0] from None
