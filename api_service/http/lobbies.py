"""This module reads what the lobby and chat services have stored in Redis.

That is the visitors (connected clients), the public chat, and the lines that the server refused. A
realm is one protocol with its own players, tables and chat.
"""

import asyncio
from collections.abc import Iterable
from time import monotonic
from typing import Any, TypeVar

from api_service.http import live
from games.registry import GAMES
from shared._plugins.realm import Realm
from shared._storage.lobby_records import NAMELESS_PREFIX, ChatLine, RefusedLine, Visitor
from shared._storage.matches import rules_of, started_ms
from shared._storage.packing import Unpacker
from shared.streams.layout import collection_key
from shared.streams.reader import Reader

V = TypeVar("V")
_CACHE_S = 0.5
_VISITOR, _CHAT_LINE = Unpacker(Visitor), Unpacker(ChatLine)
_REFUSED_LINES = Unpacker(list[RefusedLine])


class Lobbies:
    """This cache reads each collection at most twice a second, even if many pages ask for it."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._recent: dict[str, tuple[float, dict[str, Any]]] = {}
        self._lock = asyncio.Lock()

    async def visitors(self, realm: Realm) -> list[Visitor]:
        """Return the realm's visitors in the order in which they connected."""
        stored = await self._read(collection_key("lobby", realm.name, "visitors"), _VISITOR)
        return sorted(stored.values(), key=lambda visitor: visitor.ordinal)

    async def chat(self, realm: Realm) -> list[ChatLine]:
        """Return the realm's public chat, oldest line first."""
        stored = await self._read(collection_key("chat", realm.name, "history"), _CHAT_LINE)
        return [stored[number] for number in sorted(stored, key=int)]

    async def refusals(self, realm: Realm) -> dict[str, list[RefusedLine]]:
        """Return each player's refused lines, oldest first. The key is the normalised name.

        All connections without a name are under the empty key, which tells nothing of an address.
        """
        stored = await self._read(collection_key("lobby", realm.name, "refusals"), _REFUSED_LINES)
        by_name: dict[str, list[RefusedLine]] = {}
        for key in sorted(stored):
            name_key = "" if key.startswith(NAMELESS_PREFIX) else key
            by_name.setdefault(name_key, []).extend(stored[key])
        by_name.get("", []).sort(key=lambda line: line.at_ms)
        return by_name

    async def _read(self, key: str, unpack: Unpacker[V]) -> dict[str, V]:
        async with self._lock:
            if key not in self._recent or monotonic() > self._recent[key][0] + _CACHE_S:
                (fields,) = await self._reader.pipeline([("HGETALL", key)])
                pairs = zip(fields[::2], fields[1::2], strict=True)
                self._recent[key] = monotonic(), {k.decode(): unpack(blob) for k, blob in pairs}
            return self._recent[key][1]


class Secrets:
    """This class knows which refused lines could reveal a player's hand in a running match."""

    def __init__(self, running: set[int], seated_since_ms: dict[str, int]) -> None:
        self._running = running
        self._seated_since_ms = seated_since_ms

    @classmethod
    async def among(cls, reader: Reader, realm: Realm, lines: Iterable[RefusedLine]) -> "Secrets":
        games = [game for game in realm.games if GAMES[game].hides_information]
        if not games:
            return cls(set(), {})
        ids = [id_ for id_ in await live.live_ids(reader, None, None) if rules_of(id_).id in games]
        # A player who has just left a match is in no match, but its hand may stay in play for the
        # next player in that seat.
        latest_ms = max((line.at_ms for line in lines if not line.match), default=0)
        earlier = await live.live_matches(reader, [i for i in ids if started_ms(i) <= latest_ms])
        seated_since_ms = {
            realm.name_key(name): started_ms(id_)
            for id_ in sorted(earlier, reverse=True)
            for name in earlier[id_].names
        }
        return cls(set(ids), seated_since_ms)

    def must_hide(self, name_key: str, line: RefusedLine) -> bool:
        if line.match:
            return line.match in self._running
        return line.at_ms >= self._seated_since_ms.get(name_key, line.at_ms + 1)
