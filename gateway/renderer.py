"""Turns events into one port's bytes.

The same event usually goes to a whole table, and many recur from match to match. A codec remembers
nothing about a connection, so what it made of an event once holds for all of them.
"""

import msgspec

from gateway.codec import Codec
from shared._messages.common import Event, Refused
from shared._monitoring.logs import log
from shared._storage.packing import message_decoder

_KEPT_BYTES = 1 << 20
_BYTES_PER_ENTRY = 128  # what the dictionary itself takes


class Renderer:
    def __init__(self, codec: Codec) -> None:
        self.known: dict[bytes, bytes] = {}
        """By encoded event. It has no refusals, since each of those must be noted."""
        self._codec = codec
        self._decode = message_decoder().decode
        self._kept_bytes = 0

    def render_all(self, events: list[msgspec.Raw]) -> bytes | None:
        """None if a refusal is among them."""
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
        try:
            event: Event = self._decode(encoded)
        except msgspec.DecodeError as error:
            log.error("unreadable event", cause=str(error))
            return None, b""
        data = self.render(event)
        if type(event) is not Refused:
            self._kept_bytes += len(encoded) + len(data) + _BYTES_PER_ENTRY
            if self._kept_bytes > _KEPT_BYTES:
                self.known.clear()
                self._kept_bytes = 0
            else:
                self.known[encoded] = data
        return event, data

    def render(self, event: Event) -> bytes:
        try:
            return self._codec.render(event)
        except Exception:
            log.exception("an event could not be rendered", kind=type(event).__name__)
            return b""
