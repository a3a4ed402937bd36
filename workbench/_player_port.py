"""This module gives each player a TCP port of its own.

Every connection to that port belongs to that player, whatever name it logs in with.
"""

import asyncio
import socket
from dataclasses import replace
from functools import partial

from gateway.codec import Codec
from gateway.connection import Connection
from gateway.keepalive import detect_vanishing
from gateway.service import Port
from shared._messages.common import Message, RefusalNote
from shared._storage.lobby_records import Visitor
from workbench.server import PrivateServer
from workbench.tap import Cutting, Tap
from workbench.wirelog import WireLog

# With more connections than this, the oldest that is not playing is closed.
_MOST_CONNECTIONS = 8


class PlayerPort:
    def __init__(self, server: PrivateServer, log: WireLog | None = None) -> None:
        """Pass no `log` for a built-in bot. The server then sends its lines without pauses."""
        self.log = log
        self.port = 0  # This is the first port number that `listen` was given.
        # Each connection has a tap, and the oldest comes first. The taps of closed connections are
        # dropped when a new connection comes.
        self.taps: list[Tap] = []
        # This is the server's latest refusal since the player's last move.
        self.refusal: RefusalNote | None = None
        # This is the id of the connection that has asked for a match since the player's last match
        # began, or 0.
        self.asker = 0
        self.asked_at = 0.0
        # This is the message that was parsed last, and so the command that is being handled.
        self.frame = ""
        # These two names are swapped in all messages to and from this player; see `aliases`.
        self.alias: tuple[str, str] | None = None
        self._server = server
        self._cutting: Cutting = "as_written"
        self._listeners: list[asyncio.Server] = []

    async def listen(self, sock: socket.socket, variant: str) -> None:
        port = self._server.gateway.new_port(self._server.lobby.realm.name, variant)
        port = replace(port, max_clients=float("inf"))
        if port.codec.pacing and self.log is None:
            port.codec.pacing = replace(port.codec.pacing, line_gap_s=0)
        self._record_frames(port.codec)
        self.port = self.port or sock.getsockname()[1]
        detect_vanishing(sock, self._server.gateway.limits.keepalive_seconds)
        loop = asyncio.get_running_loop()
        self._listeners.append(await loop.create_server(partial(self._accept, port), sock=sock))

    def cut(self, cutting: Cutting) -> None:
        """Set how the server's output is cut into pieces, for open and future connections."""
        self._cutting = cutting
        for tap in self.taps:
            tap.cutting = cutting

    def tap_of(self, conn: int) -> Tap | None:
        return next((tap for tap in self.taps if tap.connection.id == conn), None)

    def visitor(self) -> Visitor | None:
        """Return the lobby's record of the player's newest connection that could be seated."""
        open_conns = [tap.connection.id for tap in reversed(self.taps) if tap.is_open]
        present = self._server.lobby.visitors.present(open_conns)
        return next(
            (visitor for visitor in present if visitor.name or visitor.conn == self.asker), None
        )

    def hang_up(self) -> None:
        for tap in self.taps:
            tap.is_open = False
            tap.socket.abort()
        self.taps, self.refusal, self.asker, self.alias = [], None, 0, None

    def close(self) -> None:
        for listener in self._listeners:
            listener.close()
        self.hang_up()

    def _record_frames(self, codec: Codec) -> None:
        """Make the codec record each message in `frame`, and hide no part of it.

        Students see only their own lines, so nothing in them is secret.
        """
        parse = codec.parse

        def record_and_parse(frame: str) -> Message | bytes | None:
            self.frame = frame
            return parse(frame)

        vars(codec).update(parse=record_and_parse, redact=lambda frame: frame)

    def _accept(self, port: Port) -> Tap:
        tap = Tap(Connection(self._server.gateway, port), self.log, self._admit)
        tap.cutting = self._cutting
        tap.pacing = port.codec.pacing or tap.pacing
        return tap

    def _admit(self, tap: Tap) -> None:
        self.taps = [*(other for other in self.taps if other.is_open), tap]
        if len(self.taps) > _MOST_CONNECTIONS:
            oldest = next(other for other in self.taps if not other.connection.match)
            self.taps.remove(oldest)
            oldest.socket.abort()
