"""This module starts a student's program, and finds out when it is ready for a match."""

from time import monotonic
from typing import Literal

from bots.client import BotOptions
from shared._bots.programs import Program
from shared._storage.lobby_records import Visitor
from workbench._player_port import PlayerPort
from workbench._protocol_adapters import ProtocolAdapter
from workbench._timeouts import Timeouts
from workbench.faults import Absent
from workbench.process import Process
from workbench.server import PrivateServer
from workbench.tap import Tap
from workbench.wirelog import WireLog, printable

# A program gets its matches in one of three ways: it asks for one, it accepts a challenge, or it
# only waits.
Manner = Literal["asks", "accepts", "waits"]
_OUTPUT_LINES = 15
_MAX_CONNECTIONS_BEFORE_MATCH = 5
# We stop trying after this many starts of a program that has never logged in.
_MAX_STARTS_WITHOUT_LOGIN = 2


class Contestant:
    """A contestant is a student's program, with its process, its port and its message log."""

    def __init__(
        self,
        server: PrivateServer,
        protocol_adapter: ProtocolAdapter,
        player_port: PlayerPort,
        program: Program | None,
        options: BotOptions,
        timeouts: Timeouts,
    ) -> None:
        """Pass None as `program` if a person starts the client by hand."""
        assert player_port.log
        self.player_port = player_port
        self.log: WireLog = player_port.log
        self.program = program
        self.options = options
        self.process: Process | None = None
        self.tap: Tap | None = None  # This is the connection of the program's latest match.
        self.has_ever_arrived = False  # A program has arrived when it has logged in.
        self._server = server
        self._protocol_adapter = protocol_adapter
        self._timeouts = timeouts
        self._absences = 0
        self._last_conns: list[int] = []
        # The key says whether the connection has had a match already.
        self._manners: dict[bool, Manner] = {}

    @property
    def never_logs_in(self) -> bool:
        """Return whether the program has failed to log in so often that we stop trying."""
        tries = _MAX_STARTS_WITHOUT_LOGIN if self.program else 1
        return self._absences >= tries and not (self.has_ever_arrived and self.program)

    @property
    def is_used(self) -> bool:
        """Return whether the program has had a match since it was started."""
        return self.tap is not None

    @property
    def has_ended(self) -> bool:
        return self.process is not None and self.process.exit_status is not None

    async def stop(self) -> None:
        self.kill()
        await self._server.until(self._has_left_lobby, self._timeouts.return_s)

    def kill(self) -> None:
        self._last_conns = [tap.connection.id for tap in self.player_port.taps]
        self.player_port.hang_up()
        if self.process:
            self.process.stop()
        self.process = self.tap = None

    def _has_left_lobby(self) -> bool:
        return not self._server.lobby.visitors.present(self._last_conns)

    def output(self) -> tuple[str, list[str]]:
        """Return the name of an output stream of the program, and the last lines in it.

        The stream is standard error, or standard output if only that has any text.
        """
        if self.process is None:
            return "stderr", []
        errors = self.process.stderr.lines()
        lines = errors or self.process.stdout.lines()
        return "stderr" if errors or not lines else "stdout", lines[-_OUTPUT_LINES:]

    async def departure(self) -> str:
        """Return how the program lost its connection, in words that can follow "It"."""
        if self.tap and self.tap.was_closed_by_server:
            refusal = self.player_port.refusal
            why = refusal.reason if refusal else "it was silent for too long, or did not read"
            return f"was disconnected by the server ({printable(why)})"
        if self.process:
            await self._server.until(lambda: self.has_ended, self._timeouts.exit_s)
        return (self.process and self.process.ending()) or "closed the connection"

    async def crashes_after(self, ended_at: float) -> bool:
        """Return whether the program crashes after the match that ended at `ended_at`.

        A program that asks for its next match has survived, so the wait ends then.
        """
        if self.process:
            await self._server.until(
                lambda: self.has_ended or self.player_port.asked_at > ended_at,
                self._timeouts.exit_s,
            )
        return bool(self.process and self.process.exit_status)

    async def get_ready(self, challenger: str) -> Visitor:
        """Start the program if needed, and wait until it is ready for a match.

        Raise `Absent` if it does not get that far. `challenger` is the name under which we
        challenge a program that asks for no match.
        """
        for _ in range(_MAX_CONNECTIONS_BEFORE_MATCH):
            visitor = await self._wait_for_login()
            if await self._wait_for_match_request(visitor, challenger):
                await self._server.until(self._is_quiet, 5 * self._timeouts.quiet_s)
                if self.player_port.visitor() is visitor:
                    return visitor
                if not self.is_used:
                    raise Absent(f"{await self.departure()} before its match began")
        raise Absent("kept closing its connection before its match began")

    async def _wait_for_login(self) -> Visitor:
        if self.program and self.process is None:
            self.process = Process(self.program, self.options)
        if self.tap and self.tap.was_closed_by_server and not self.program:
            self.tap = None  # A person has to start the client again.
        is_back = self.is_used
        timeout_s = self._timeouts.return_s if is_back else self._timeouts.start_s
        await self._server.until(lambda: self._idle_visitor() or self.has_ended, timeout_s)
        if self.has_ended:  # The program's last output may still be in the pipe.
            await self._server.next_change()
        elif visitor := self._idle_visitor():
            self.has_ever_arrived, self._absences = True, 0
            return visitor
        self._absences += not is_back
        raise self._absence(timeout_s)

    def _idle_visitor(self) -> Visitor | None:
        visitor = self.player_port.visitor()
        return visitor if visitor and not visitor.match else None

    def _absence(self, timeout_s: float) -> Absent:
        """Return the error that says how far the program got before it failed to log in."""
        ending = self.process.ending() if self.process else ""
        if self.is_used:
            text = f"had no connection {timeout_s:g} s after its match"
            return Absent(f"{ending} after its match" if ending else text)
        if self.player_port.taps:
            text = f"connected, and had no name {timeout_s:g} s after its start"
            return Absent(
                f"{ending} before it had a name" if ending else text, self._protocol_adapter.naming
            )
        where = f"{self.options.host} port {self.player_port.port}"
        if self.program and not self.program.takes("port"):
            where += "; for another port, put {port} in the command"
        text = f"{ending} before it connected" if ending else f"did not connect in {timeout_s:g} s"
        slow = "" if ending else " If it is only slow to start, give it more --patience."
        return Absent(text, f"It fails to start, or seeks the server elsewhere than {where}.{slow}")

    async def _wait_for_match_request(self, visitor: Visitor, challenger: str) -> bool:
        """Wait until the program asks for a match or accepts a challenge, if it ever does.

        The first call finds out what the program does, and later calls rely on that. Return false
        if the program was stopped, so that it forgets a challenge which it did not accept.
        """
        is_again = self.tap is not None and self.tap.connection.id == visitor.conn
        known, timeouts = self._manners.get(is_again), self._timeouts

        async def asks() -> bool:
            await self._server.until(
                lambda: (
                    self.player_port.asker == visitor.conn
                    or self.player_port.visitor() is not visitor
                ),
                timeouts.ask_s if known in (None, "waits") else timeouts.ask_again_s,
            )
            return self.player_port.asker == visitor.conn

        # A client with a window, which a person has started, needs a moment after its login.
        is_opening = not (self.program or is_again)
        if (known in (None, "asks") or is_opening) and await asks():
            self._manners[is_again] = "asks"
            return True
        may_accept = self._manners.get(False) == "accepts" or (known is None and not is_again)
        if known == "waits" or self.player_port.visitor() is not visitor:
            return True
        if not (may_accept and (challenge := self._protocol_adapter.challenge(challenger))):
            self._manners[is_again] = "waits"
            return True
        self._server.tell(visitor.conn, challenge)
        if await asks() and not self._protocol_adapter.is_challenge_open:
            self._manners[is_again] = "accepts"
            return True
        self._manners[is_again] = "asks" if self.player_port.asker == visitor.conn else "waits"
        withdrawal = self._protocol_adapter.withdraw_challenge()
        if not self.is_used and (self.program or self.player_port.visitor() is None):
            await self.stop()
            self.log.clear()
            return False
        self._server.tell(visitor.conn, *withdrawal)
        return True

    def _is_quiet(self) -> bool:
        """Return whether nothing has been sent to or from the program for a moment.

        A match must not begin in the middle of the answer to a request, or just as the program is
        leaving.
        """
        quiet_s = self._timeouts.quiet_s / (10 if self.player_port.asker else 1)
        times = [at for tap in self.player_port.taps for at in (tap.heard_at, tap.told_at)]
        return monotonic() - max(times, default=0) >= quiet_s
