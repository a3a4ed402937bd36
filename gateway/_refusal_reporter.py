"""This module reports a client's refused lines to the lobby, which keeps them for the student."""

from time import monotonic

from gateway.port import Port
from shared._messages.common import Command, RefusalNote, Refused
from shared.streams._stream_client import StreamClient

_NOTES_PER_SECOND = 20
_MAX_CHARACTERS = 300


class RefusalReporter:
    """A reporter sends one connection's refused lines to the lobby, at a limited rate.

    A connection creates its reporter when its first line is refused.
    """

    __slots__ = ("_booked_until", "_conn", "_port", "_stream_client")

    def __init__(self, stream_client: StreamClient, port: Port, conn: int) -> None:
        self._stream_client = stream_client
        self._port = port
        self._conn = conn
        # Each report moves this time forward. Reports are skipped while it is a second or more in
        # the future.
        self._booked_until = 0.0

    def add(self, refused: Refused, frame: str, match: int, *, is_last: bool = False) -> None:
        """Report a refused line, unless the client has had too many refused just now.

        `is_last` is true if the refusal ends the client's match. Such a line is always reported.
        """
        self._port.refusals.inc()
        now = monotonic()
        if is_last or self._booked_until < now + 1:
            self._booked_until = max(self._booked_until, now) + 1 / _NOTES_PER_SECOND
            line = self._port.codec.redact(frame[: 2 * _MAX_CHARACTERS])[:_MAX_CHARACTERS]
            note = RefusalNote(self._conn, line, refused.reason[:_MAX_CHARACTERS], match)
            self._stream_client.send(self._port.lobby, Command(0, note))
