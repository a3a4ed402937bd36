"""This module turns a watched match into server-sent events.

Each event is encoded only once, no matter how many spectators watch the match.
"""

import asyncio
from time import monotonic
from typing import Any

import msgspec

from api_service import _schemas as schemas
from api_service.http import live
from api_service.http.watching.views import EncodedView, changes, encode_view


def _event(name: str, data: dict[str, Any]) -> bytes:
    return b"event: %b\ndata: %b\n\n" % (name.encode(), msgspec.json.encode(data))


class Feed:
    """A feed holds the latest event of one match, for all its watchers.

    It keeps no older positions, so a slow watcher skips ahead and no queue can grow.
    """

    def __init__(self, match_id: int) -> None:
        self.match_id = match_id
        self.watchers: set[asyncio.Event] = set()
        self.opened_at = monotonic()
        self.serial = 0  # This number rises with each new event.
        self.is_running = False  # This is true if the match was in Redis at the last check.
        self.is_over = False
        self._blob = b""
        self._view: EncodedView = {}
        self._whole = self._change = b""

    def news_since(self, serial: int) -> bytes:
        """Return the event that brings a watcher up to date who last saw event `serial`."""
        if serial == self.serial:
            return b""
        return self._change if serial == self.serial - 1 else self._whole

    def update(self, blob: bytes | None) -> None:
        """Publish the match's position if it has changed. `blob` is its record in Redis, if any."""
        self.is_running = blob is not None
        if blob is None or blob == self._blob or self.is_over:
            return
        self._blob, match = blob, live.unpack_match(blob)
        view = encode_view(live.public_view(self.match_id, match))
        summary = live.summary(self.match_id, match).model_dump(mode="json")
        about = {"id": self.match_id, "match": summary}
        change = _event("position", about | {"changes": changes(self._view, view)})
        self._view = view
        self._publish(_event("position", about | {"changes": view}), change)

    def end(self, match: schemas.Match, view: dict[str, Any] | None) -> None:
        about = {"id": self.match_id, "match": match.model_dump(mode="json")}
        self._conclude(_event("end", about | {"view": view or self._view or None}))

    def give_up(self) -> None:
        self._conclude(_event("unknown", {"id": self.match_id}))

    def _conclude(self, event: bytes) -> None:
        self.is_over = True
        self._publish(event, event)

    def _publish(self, whole: bytes, change: bytes) -> None:
        self._whole, self._change = whole, change
        self.serial += 1
        for watcher in self.watchers:
            watcher.set()
