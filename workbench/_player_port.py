"""The port of one player. Whoever comes through it is that player, whatever name it takes."""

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

_MOST_CONNECTIONS = 8  # beyond this, the oldest that is not playing is closed


class PlayerPort:
    def __init__(self, server: PrivateServer, log: WireLog | None = None) -> None:
        """One without a log is a built-in bot's, whose lines are not paced."""
        self.log = log
        self.port = 0  # the first that it listens on
        self.taps: list[Tap] = []  # oldest first; of the closed ones, only the latest stays
        self.refusal: RefusalNote | None = None  # the latest since its last move
        self.asker = 0  # the connection that has asked for a match since its last began
        self.asked_at = 0.0
        self.frame = ""  # the latest to be parsed, and so the command in flight
        self.alias: tuple[str, str] | None = None  # two names that are swapped on its wire
        self._server = server
        self._cutting: Cutting = "as_written"
        self._listeners: list[asyncio.Server] = []

    async def listen(self, sock: socket.socket, variant: str) -> None:
        port = self._server.gateway.new_port(self._server.lobby.realm.name, variant)
        port = replace(port, max_clients=float("inf"))
        if port.codec.pacing and self.log is None:
            port.codec.pacing = replace(port.codec.pacing, line_gap_s=0)
        self._overhear(port.codec)
        self.port = self.port or sock.getsockname()[1]
        detect_vanishing(sock, self._server.gateway.limits.keepalive_seconds)
        loop = asyncio.get_running_loop()
        self._listeners.append(await loop.create_server(partial(self._accept, port), sock=sock))

    def cut(self, cutting: Cutting) -> None:
        self._cutting = cutting
        for tap in self.taps:
            tap.cutting = cutting

    def tap_of(self, conn: int) -> Tap | None:
        return next((tap for tap in self.taps if tap.connection.id == conn), None)

    def visitor(self) -> Visitor | None:
        """The latest of its connections that could be seated."""
        open_conns = [tap.connection.id for tap in reversed(self.taps) if tap.is_open]
        present = self._server.lobby.visitors.present(open_conns)
        return next((one for one in present if one.name or one.conn == self.asker), None)

    def hang_up(self) -> None:
        for tap in self.taps:
            tap.is_open = False
            tap.socket.abort()
        self.taps, self.refusal, self.asker, self.alias = [], None, 0, None

    def close(self) -> None:
        for listener in self._listeners:
            listener.close()
        self.hang_up()

    def _overhear(self, codec: Codec) -> None:
        """Nothing need be hidden from a student about their own lines."""
        parse = codec.parse

        def noting_parse(frame: str) -> Message | bytes | None:
            self.frame = frame
            return parse(frame)

        vars(codec).update(parse=noting_parse, redact=lambda frame: frame)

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
