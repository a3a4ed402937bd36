"""One watched match, as server-sent events that are encoded once for all its watchers."""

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
    """Keeps only the latest position, so a slow watcher skips ahead and nothing piles up."""

    def __init__(self, match_id: int) -> None:
        self.match_id = match_id
        self.watchers: set[asyncio.Event] = set()
        self.opened_at = monotonic()
        self.serial = 0  # rises with each piece of news
        self.is_running = False  # it was in Redis at the last look
        self.is_over = False
        self._blob = b""
        self._view: EncodedView = {}
        self._whole = self._change = b""

    def news_since(self, serial: int) -> bytes:
        if serial == self.serial:
            return b""
        return self._change if serial == self.serial - 1 else self._whole

    def see(self, blob: bytes | None) -> None:
        """Takes the match as Redis has it."""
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
