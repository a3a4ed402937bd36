"""This module passes one client's frames to the services, and their events to the client.

A frame is one message on the wire. A connection sends one command at a time, and handles the next
frame only when the services have finished that command.
"""

import asyncio
import math
from secrets import compare_digest
from time import monotonic
from typing import cast

from msgspec import Raw

from games.messages import Action, Refusal
from gateway import keepalive, probe
from gateway._refusal_reporter import RefusalReporter
from gateway._team_connection import TeamConnection
from gateway.clock_check import FRAMES_OF_GRACE, ClockCheck
from gateway.pacer import Pacer
from gateway.port import Port, _GatewayInterface
from shared._bots import bot_token
from shared._messages.common import (
    ClockReading,
    Command,
    Connect,
    Delivery,
    Disconnect,
    LinkAlive,
    Message,
    Refused,
)
from shared._monitoring import metrics
from shared._monitoring.logs import log
from shared.streams.batches import FAILED

# The gateway answers at most this many frames by itself before other clients get a turn.
_FRAMES_PER_TURN = 32
# An action that comes this soon after its prompt counts as a quick reply.
_QUICK_REPLY_S = 0.02
# If a command takes longer than this, its time is not counted against the sender's clock.
_OUTAGE_S = 1.0


class Connection(TeamConnection):
    __slots__ = (
        "_bot_secret",
        "_clock_check",
        "_frames_after_close",
        "_leaving",
        "_match_stream",
        "_prompted_at",
        "_refusal_reporter",
        "_released",
        "sent_at",
    )

    def __init__(self, gateway: _GatewayInterface, port: Port) -> None:
        super().__init__(port.codec.framer(), gateway.limits.max_unread_bytes)
        self.id = 0
        self.match = 0
        self.sent_at = 0.0
        self._gateway = gateway
        self._port = port
        self._match_stream = ""
        self._address = ""
        # This is the secret that the client sent to show that it is one of the server's own bots.
        # It is not checked yet. See `shared._bots.bot_token`.
        self._bot_secret = b""
        self._frame = ""  # This is the frame that is being handled.
        # This is true while the connection waits, usually for a command to finish.
        self._busy = False
        # Once this is set, no more frames are handled, and the lobby is sent this message.
        self._leaving: Disconnect | None = None
        # This is true once the lobby knows that the client has left, or does not need to know.
        self._released = False
        self._frames_after_close = 0
        self._clock_check: ClockCheck | None = None
        self._prompted_at = 0.0
        self._refusal_reporter: RefusalReporter | None = None
        self._team = None  # This is set once the client has typed a key.

    # The event loop calls the following methods.

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._address = (transport.get_extra_info("peername") or ("",))[0]
        self.id = self._gateway.admit(self, self._port, self._address)
        if not self.id:
            self._closed = self._ending = self._released = True
            self._leaving = Disconnect()
            self._transport.abort()
            return
        if not keepalive.IS_INHERITED and (sock := transport.get_extra_info("socket")):
            keepalive.detect_vanishing(sock, self._gateway.limits.keepalive_seconds)
        codec = self._port.codec
        if codec.pacing:
            self._pacer = Pacer(codec.pacing, self._write_now, self._on_room, self._on_silence)
        if codec.greeting:
            self._write(codec.greeting)
        self._send(Connect(self._address))

    def data_received(self, data: bytes) -> None:
        if self._leaving is not None:
            return
        if self._bot_secret or data[:1] == b"\0":
            data, self._bot_secret = bot_token.split_off(data, self._bot_secret)
        if self._clock_check is not None:
            self._clock_check.late_bytes += len(data)
        self._framer.feed(data)
        self._advance()
        if self._framer.buffered() and self._is_held_up():
            self._limit_input()

    # The gateway calls the following public methods.

    def deliver(self, delivery: Delivery[Raw], now: float) -> None:
        # A positive route is the id of the match that gets this client's actions from here on.
        # A negative route says that the client has left the match with that id.
        if route := delivery.route:
            self.match = route if route > 0 else 0 if self.match == -route else self.match
            if route > 0:
                self._match_stream = self._gateway.stream_client.layout.game(route)
        if delivery.events:
            is_usual = self._unread is None and self._team is None
            data = self._port.renderer.render_all(delivery.events) if is_usual else None
            self._write(self._render(delivery) if data is None else data, is_answer=delivery.done)
        if delivery.starts_clock:
            self._prompted_at = now
        if delivery.clock_check is not None:
            # A new check reuses a waiting one, so that its count of frames does not start again.
            self._clock_check = self._clock_check or ClockCheck(0, 0)
            self._clock_check.match, self._clock_check.serial = delivery.clock_check
            if self._team is not None and self._team.is_delayed:
                self._answer_clock_check()
        if delivery.probe:
            probe.start(self._transport, self._ping, self._on_probed)
        if delivery.close:
            self._released = True
            self.close()
        if delivery.done:
            self._busy, self._frame = False, ""
            if self._team is not None:
                self._team.finish_command()
            # The client's turn may need another command, so it gets back the time that we took.
            if now - self.sent_at > _OUTAGE_S:
                self._prompted_at = min(now, self._prompted_at + now - self.sent_at)
            # The time that we took does not count towards the client's idle timeout.
            if self._pacer is not None:
                self._pacer.heard_at = now
        if delivery.done or delivery.clock_check is not None:
            self._advance()

    def close(self, *, our_fault: bool = False) -> None:
        """Close the connection once the output that is already queued has been sent."""
        if self._leaving is None:
            self._leaving = Disconnect(our_fault)
            if not our_fault and self._is_our_own_bot():
                self._leaving = Disconnect(True, "bots_stopped")
            self._close_after_output()
            asyncio.get_running_loop().call_soon(self._advance)

    def close_after_data_loss(self) -> None:
        """Close the connection without telling the lobby, since the services do not know it."""
        if self.match:
            self._write(self._port.codec.match_lost())
        self._released, self._busy, self._clock_check = True, False, None
        self.close()

    def _ping(self) -> None:
        if self._pacer is not None and not (self._ending or self._closed):
            self._pacer.ping()

    def _on_probed(self, is_alive: bool) -> None:
        if is_alive:
            self._gateway.stream_client.send(self._port.lobby, Command(0, LinkAlive(self.id)))
        elif not self._closed:
            self._drop("dead_link")

    def _is_our_own_bot(self) -> bool:
        return bool(self._bot_secret) and compare_digest(
            self._bot_secret, self._gateway.stream_client.bot_secret
        )

    # The following methods handle input.

    def _advance(self) -> None:
        """Handle frames until one of them has to wait for a service."""
        frames = 0
        while not self._busy:
            # Pause briefly, so that a flood of cheap frames does not block other clients.
            if frames == _FRAMES_PER_TURN:
                self._busy = True
                asyncio.get_running_loop().call_later(0.005, self._wake)
                return
            if self._leaving is not None:
                self._leave(self._leaving)
                return
            if (self._unread is not None or self._pacer is not None) and self._is_congested():
                self._answer_clock_check()
                return
            try:
                frame = self._framer.next_frame()
            except Refusal as refusal:
                self._frame = ""
                self._write(self._refuse(refusal.event))
                metrics.DROPPED.labels("bad_frame").inc()
                self.close()
                return
            if frame is None:
                self._await_input()
                return
            if self._closed or self._clock_check is not None:
                self._count_grace_frame()
            self._run(frame)
            frames += 1

    def _wake(self) -> None:
        self._busy = False
        self._advance()

    def _run(self, frame: str) -> None:
        self._frame = frame
        if self._pacer is not None:
            self._pacer.heard_at = monotonic()
        try:
            if self._gateway._teams.key_filter is None and self._team is None:
                parsed = self._port.codec.parse(frame)
            else:
                parsed = self._parse_with_teams(frame)
        except Refusal as refusal:
            parsed = self._refuse(refusal.event)
        except Exception:
            log.exception("a frame could not be parsed", realm=self._port.realm)
            parsed = self._refuse(FAILED)
        if isinstance(parsed, Message):
            self._send(parsed)
        elif parsed:
            self._write(parsed, is_answer=True)
        if self._team is not None and not self._busy:
            self._team.finish_frame(parsed if isinstance(parsed, bytes) else None, self.match)

    def _send(self, body: Message) -> None:
        self._busy, self.sent_at = True, monotonic()
        stream_client = self._gateway.stream_client
        if self.match and isinstance(body, Action):
            if self.sent_at - self._prompted_at < _QUICK_REPLY_S:
                stream_client.batch_delay.quick_replies += 1
            stream_client.send(self._match_stream, Command(self.id, body, self.match))
        else:
            stream_client.send(self._port.lobby, Command(self.id, body))

    def _await_input(self) -> None:
        if self._clock_check is not None:
            self._answer_clock_check()
        if self._input_ended:
            self.close()
        elif not self._reading:
            self._resume_reading()

    def _count_grace_frame(self) -> None:
        """Count a frame that is handled although a clock check waits or the socket has closed.

        Only `FRAMES_OF_GRACE` such frames are handled. Then the check is answered, or the
        connection ends.
        """
        self._frames_after_close += self._closed
        if self._frames_after_close >= FRAMES_OF_GRACE:
            self.close()
            self._answer_clock_check()
        elif self._clock_check and self._clock_check.is_due_before_frame(self._framer.buffered()):
            self._answer_clock_check()

    def _answer_clock_check(self, elapsed_s: float | None = None) -> None:
        if check := self._clock_check:
            self._clock_check = None
            if elapsed_s is None:
                elapsed_s = self._gateway.seconds_running_since(self._prompted_at)
            self._gateway.report_clock(check.match, ClockReading(self.id, check.serial, elapsed_s))

    def _leave(self, disconnect: Disconnect) -> None:
        if not self._released:
            self._released, self._frame = True, ""
            self._send(disconnect)
            return
        self._answer_clock_check(math.inf)
        if self._team is not None:
            self._team.record_end(self.match)
            self._team = None
        self._gateway.forget(self, self._port, self._address)

    def _is_held_up(self) -> bool:
        return self._leaving is None and (self._busy or self._is_congested())

    def _on_silence(self) -> None:
        """Close the connection if the client has been silent for longer than the idle timeout.

        A client whose frames wait for the server is not silent. A client whose frames wait because
        it does not read its output is counted as silent.
        """
        pacing = self._port.codec.pacing
        assert self._pacer and pacing and pacing.idle_timeout_s
        if self._unread is None and self._is_held_up():
            return
        if self._gateway.seconds_running_since(self._pacer.heard_at) > pacing.idle_timeout_s:
            metrics.DROPPED.labels("silent").inc()
            if self._leaving is None:
                reason = f"no line came for {pacing.idle_timeout_s:g} s, so you were disconnected"
                self._report_refusal(Refused("silent", reason), "")
            self.close()

    # The following methods handle output.

    def _render(self, delivery: Delivery[Raw]) -> bytes:
        """Render the delivery's events, and report the refusals among them.

        Events that may be dropped are left out for a client that reads too slowly.
        """
        parts = []
        for position, encoded in enumerate(delivery.events, 1):
            event, data = self._port.renderer.read(bytes(encoded))
            if type(event) is Refused:
                frame = self._frame if position == delivery.refusal else ""
                self._report_refusal(event, frame, ended_match=max(0, -delivery.route))
            if self._unread is None or not (event and event.droppable):
                if self._team is not None and event is not None:
                    data = self._team.on_event(event, data, abs(delivery.route) or self.match)
                parts.append(data)
        return b"".join(parts)

    def _refuse(self, refused: Refused) -> bytes:
        self._report_refusal(refused, self._frame)
        return self._port.renderer.render(refused)

    def _report_refusal(self, refused: Refused, frame: str, ended_match: int = 0) -> None:
        if self._team is not None:
            self._team.record_refusal(
                refused.reason, ended_match or self.match, is_of_current_line=bool(frame)
            )
        self._refusal_reporter = self._refusal_reporter or RefusalReporter(
            self._gateway.stream_client, self._port, self.id
        )
        match = ended_match or self.match
        self._refusal_reporter.add(refused, frame, match, is_last=bool(ended_match))
