"""This module turns events into the bytes of one port's protocol, and caches the results.

The same event usually goes to all players of a match, and many events occur in every match. A codec
remembers nothing about a connection, so its bytes for an event are right for all connections.
"""

import msgspec

from gateway.codec import Codec
from shared._messages.common import Event, Refused
from shared._monitoring.logs import log
from shared._storage.packing import message_decoder

_MAX_CACHE_BYTES = 1 << 20
_BYTES_PER_ENTRY = 128  # The dictionary itself uses about this much memory for an entry.


class Renderer:
    def __init__(self, codec: Codec) -> None:
        self.known: dict[bytes, bytes] = {}
        """This cache maps an encoded event to the bytes that a client gets.

        It holds no refusals, because each refusal must be reported.
        """
        self._codec = codec
        self._decode = message_decoder().decode
        self._cache_bytes = 0

    def render_all(self, events: list[msgspec.Raw]) -> bytes | None:
        """Return the bytes of all the events, or None if one of them is a refusal."""
        known, parts = self.known, []
        for raw in events:
            data = known.get(encoded := bytes(raw))
            if data is None:
                event, data = self.read(encoded)
                if type(event) is Refused:
                    return None
            parts.append(data)
        return b"".join(parts)

    def read(self, encoded: bytes) -> tuple[Event | None, bytes]:
        """Decode and render an event, and return both results. An unreadable event is None."""
        try:
            event: Event = self._decode(encoded)
        except msgspec.DecodeError as error:
            log.error("unreadable event", cause=str(error))
            return None, b""
        data = self.render(event)
        if type(event) is not Refused:
            self._cache_bytes += len(encoded) + len(data) + _BYTES_PER_ENTRY
            if self._cache_bytes > _MAX_CACHE_BYTES:
                self.known.clear()
                self._cache_bytes = 0
            else:
                self.known[encoded] = data
        return event, data

    def render(self, event: Event) -> bytes:
        try:
            return self._codec.render(event)
        except Exception:
            log.exception("an event could not be rendered", kind=type(event).__name__)
            return b""
