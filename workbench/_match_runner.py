"""This module runs matches between students' programs and built-in bots on a private server.

It seats the players as a tournament would, and plays one match at a time.
"""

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

from bots.client import BotOptions
from bots.registry import BOTS
from games.contract import Rules
from games.messages import Action, Refusal
from shared._bots.programs import Program
from shared._messages.common import Command, Delivery, Event, Message, RefusalNote
from shared._network.sockets import listen, local_address
from shared._process.waiting import cancel
from shared._settings.models import Settings
from shared._storage.lobby_records import Visitor
from shared.errors import SetupError
from shared.realms import REALM_OF_GAME
from shared.tournaments.records import Pairing, Terms, Tournament
from workbench._game_adapters import game_adapter_of
from workbench._player_port import PlayerPort
from workbench._practice_match import PracticeMatch
from workbench._protocol_adapters import protocol_adapter_of
from workbench._seat import Seat
from workbench._timeouts import Timeouts
from workbench.aliases import swapped
from workbench.contestant import Contestant
from workbench.process import require_startable
from workbench.script import Script
from workbench.server import PrivateServer
from workbench.wirelog import WireLog

_LOOPBACK = "127.0.0.1"
_USUAL_CLOCK_S = 10
_USUAL_TABLE_SIZE = 4
_BOT_TIMEOUT_S = 60
_GAME_NAME = "practice"  # A program's command gets this for the placeholder `{game}`.


@dataclass(frozen=True)
class Setup:
    """A setup says which game is played, and with which settings."""

    rules: Rules[Any, Any]
    settings: Settings
    dialect: str = ""
    clock_s: float | None = None
    scenario: str | None = None
    timeouts: Timeouts = field(default_factory=Timeouts)


@dataclass(eq=False)
class Rival:
    """A rival is a built-in bot that plays one match."""

    name: str
    level: str = ""
    player_port: PlayerPort | None = None
    task: "asyncio.Task[None] | None" = None


# A lineup lists the players of a match in the order of their seats.
Lineup = Sequence[Contestant | Rival]


class MatchRunner:
    """A match runner owns the private server and the players, and starts each match."""

    def __init__(self, setup: Setup) -> None:
        rules, realm = setup.rules, REALM_OF_GAME[setup.rules.id]
        self.setup = setup
        self.protocol_adapter = protocol_adapter_of(realm.name, rules)
        self.game_adapter = game_adapter_of(rules)
        self.server = PrivateServer(
            setup.settings, realm.name, self._intercept_command, self._edit_delivery
        )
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
        self._practice_match: PracticeMatch | None = None
        self._has_usual_port = False

    def _complete_terms(self) -> Terms:
        """Return the conditions of the matches, with the lobby's defaults filled in.

        The clock is short unless the user has set it, because we wait for the whole clock each time
        that a program hangs.
        """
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
        """Add a student's program, and open a port for it.

        A program whose command has no `{port}` gets the protocol's usual ports.
        """
        settings = self.setup.settings
        player_port = PlayerPort(self.server, WireLog(self.protocol_adapter))
        if program:
            require_startable(program)
        if program and program.takes("port"):
            address = _LOOPBACK
            await player_port.listen(socket.create_server((_LOOPBACK, 0)), self._dialect)
        elif self._has_usual_port:
            raise SetupError(f"The command of {name} needs {{port}}, to tell it from the others.")
        else:
            self._has_usual_port, address = True, local_address(settings)
            realm = self.server.lobby.realm
            for variant in sorted(self._ports, key=lambda variant: variant != self._dialect):
                remedy = f"another in PARLOUR_{realm.name.upper()}__PORT"
                sock = listen(settings.host, self._ports[variant], realm.title, remedy)
                await player_port.listen(sock, variant)
        login = re.sub("[^A-Za-z0-9]", "", name)[:20] or "player"
        options = self._options(address, player_port.port, login, table=_GAME_NAME)
        timeouts = self.setup.timeouts
        self.contestants.append(
            Contestant(self.server, self.protocol_adapter, player_port, program, options, timeouts)
        )
        return self.contestants[-1]

    async def summon(self, rival: Rival, seed: int) -> None:
        """Start a built-in bot, and return once it has logged in. It stays until `clear`."""
        rival.player_port = player_port = PlayerPort(self.server)
        self._rivals.append(rival)
        await player_port.listen(socket.create_server((_LOOPBACK, 0)), self._dialect)
        options = self._options(
            _LOOPBACK,
            player_port.port,
            rival.name,
            matches=1,
            wait=True,
            profile=rival.level,
            seed=seed,
        )
        rival.task = task = asyncio.create_task(_play(options))
        await self.server.until(lambda: player_port.visitor() or task.done(), _BOT_TIMEOUT_S)
        if not player_port.visitor():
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
    ) -> PracticeMatch:
        """Play one match, and return when it is over or the script has seen enough.

        The contestants in `lineup` must be ready already.
        """
        taken = {
            player: _take_seat(player, script)
            for player in lineup
            if isinstance(player, Contestant)
        }
        for at, player in enumerate(lineup):
            if isinstance(player, Rival) and player.player_port is None:
                await self.summon(player, seed + at)
        places = [
            taken[player] if isinstance(player, Contestant) else _take_seat(player, script)
            for player in lineup
        ]
        seats, visitors = [seat for seat, _ in places], [visitor for _, visitor in places]
        clock_s = self.terms.turn_seconds or 0
        practice_match = PracticeMatch(self.server, self.game_adapter, seats, script, seed, clock_s)
        terms = replace(self.terms, move_limit=move_limit or self.terms.move_limit)
        self.server.soon(partial(self._start_match, practice_match, visitors, terms, number))
        await self.server.settled()
        await practice_match.play(head_start_s)
        self.server.referee.watcher = None
        if practice_match.match and practice_match.is_over and practice_match.outcome is None:
            raise SetupError("The rules have failed in a match; the log above says why.")
        for seat in seats:
            for fault in seat.faults:
                if fault.kind == "crash" and seat.contestant:
                    fault.text = await seat.contestant.departure()
        return practice_match

    def _start_match(
        self, practice_match: PracticeMatch, visitors: list[Visitor], terms: Terms, number: int
    ) -> None:
        lobby, pairs = self.server.lobby, list(zip(practice_match.seats, visitors, strict=True))
        for seat in practice_match.seats:
            if seat.contestant:
                seat.contestant.tap, seat.contestant.player_port.asker = seat.tap, 0
                seat.contestant.player_port.refusal = None
        if gone := [at for at, (seat, _) in enumerate(pairs) if not lobby.visitors.get(seat.conn)]:
            practice_match.call_off(gone)
            return
        self.protocol_adapter.avoid_conflicts(
            [visitor for seat, visitor in pairs if seat.contestant],
            [visitor for seat, visitor in pairs if not seat.contestant],
        )
        tournament = Tournament(
            0, terms, [seat.name for seat in practice_match.seats], number, number
        )
        pairing = Pairing(0, number, 0, list(range(len(visitors))))
        self._practice_match = self.server.referee.watcher = practice_match
        practice_match.match = lobby.start_pairing(tournament, pairing, visitors)

    async def clear(self) -> None:
        """End any match that is still running, and disconnect the built-in bots."""
        lobby, rivals = self.server.lobby, list(self._rivals)
        for match in {visitor.match for visitor in lobby.visitors.all()} - {0}:
            self.server.soon(partial(lobby.abort_match, match, "cut_short"))
        await self.server.settled()
        conns = [
            tap.connection.id
            for rival in rivals
            if rival.player_port
            for tap in rival.player_port.taps
        ]
        await self._dismiss_rivals()
        await self.server.until(lambda: not lobby.visitors.present(conns), _BOT_TIMEOUT_S)
        self._practice_match = None
        for task in (rival.task for rival in rivals):
            if task and not task.cancelled():
                task.result()

    async def _dismiss_rivals(self) -> None:
        while self._rivals:
            rival = self._rivals[-1]
            if rival.task:
                await cancel(rival.task)
            if rival.player_port:
                rival.player_port.close()
            self._rivals.pop()

    def _options(self, host: str, port: int, name: str, **more: Any) -> BotOptions:
        password = self._section.bot_needs().password
        game = self.setup.rules.id
        return BotOptions(game, host, port, name, dialect=self._dialect, password=password, **more)

    # The methods below see the messages that pass between the gateway and the services.

    def _player_port_of(self, conn: int) -> PlayerPort | None:
        ports = (contestant.player_port for contestant in self.contestants)
        return next((port for port in ports if port.tap_of(conn)), None)

    def _seat_of(self, conn: int) -> Seat | None:
        seats = self._practice_match.seats if self._practice_match else ()
        return next((seat for seat in seats if seat.conn == conn), None)

    def _intercept_command(
        self, command: Command[Message], pass_on: Callable[[Command[Message]], None]
    ) -> None:
        """Look at a client's command before the services do, and pass it on or answer it."""
        body = command.body
        practice_match = self._practice_match if self.server.referee.watcher else None
        if isinstance(body, RefusalNote) and (player_port := self._player_port_of(body.conn)):
            # If the client has asked for a match and has none yet, a refusal only means "wait".
            if body.match or not player_port.asker:
                player_port.refusal = body
        elif isinstance(body, Action):
            if practice_match and (seat := self._seat_of(command.conn)):
                practice_match.on_action(seat, body, partial(pass_on, command))
                return
        elif player_port := self._player_port_of(command.conn):
            if self.protocol_adapter.asks_for_match(body):
                player_port.asker, player_port.asked_at = command.conn, monotonic()
            if (answer := self.protocol_adapter.answer(body)) is not None:
                self.server.answer(command.conn, *answer)
                return
            self._choose_alias(player_port, body)
            command.body = swapped(body, player_port.alias) if player_port.alias else body
        pass_on(command)

    def _choose_alias(self, player_port: PlayerPort, body: Message) -> None:
        """Give the client another name inside the server, if the name that it wants is taken."""
        if (wanted := self.protocol_adapter.name_wanted(body)) is None:
            return
        find = self.server.lobby.visitors.find
        player_port.alias = None
        if (holder := find(wanted)) and not player_port.tap_of(holder.conn):
            names = (f"{wanted[:40]}{number}" for number in count(2))
            player_port.alias = wanted, next(name for name in names if not find(name))

    def _edit_delivery(self, delivery: Delivery[Event]) -> None:
        """Drop the events for a muted bot, and undo a client's alias in the events for it."""
        if (seat := self._seat_of(delivery.conn)) and seat.is_muted:
            delivery.events = []
        elif (player_port := self._player_port_of(delivery.conn)) and player_port.alias:
            delivery.events = swapped(delivery.events, player_port.alias)

    async def close(self) -> None:
        for contestant in self.contestants:
            contestant.kill()
            contestant.player_port.close()
        await self._dismiss_rivals()


def _take_seat(player: Contestant | Rival, script: Script[Any]) -> tuple[Seat, Visitor]:
    visitor = player.player_port and player.player_port.visitor()
    tap = player.player_port and visitor and player.player_port.tap_of(visitor.conn)
    assert visitor and tap
    if isinstance(player, Contestant):
        return Seat(visitor.name, tap, player), visitor
    return Seat(visitor.name, tap, None, is_muted=script.moves_for_rivals), visitor


async def _play(options: BotOptions) -> None:
    with contextlib.suppress(ConnectionError):
        await BOTS[options.game](options)


@contextlib.asynccontextmanager
async def open_match_runner(setup: Setup) -> AsyncIterator[MatchRunner]:
    match_runner = MatchRunner(setup)
    try:
        async with asyncio.TaskGroup() as tasks:
            running = [tasks.create_task(match_runner.server.run())]
            running.append(tasks.create_task(match_runner.server.gateway.keep_time()))
            try:
                yield match_runner
            finally:
                await match_runner.close()
                for task in running:
                    task.cancel()
    except BaseExceptionGroup as failures:
        raise failures.exceptions[0] from None
