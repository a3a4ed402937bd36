"""A collection is a dictionary in a worker's memory that is also stored as a hash in Redis."""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import msgspec

from shared._monitoring.logs import log
from shared._storage.packing import Unpacker, pack
from shared.streams.link import Word, Words

K = TypeVar("K", bound=int | str)
V = TypeVar("V")
_WORDS_PER_WRITE = 4000  # Lua cannot pass more than about 8,000 arguments.


class Collection(dict[K, V], Generic[K, V]):
    """Change a collection only with `put`, `save` and `remove`. Its order is lost in a reload."""

    __slots__ = ("_key_type", "_unpack", "changed", "redis_key")

    def __init__(self, redis_key: str, key_type: Callable[[str], K], value_type: type[V]) -> None:
        self.redis_key = redis_key
        self._key_type = key_type
        self._unpack = Unpacker(value_type)
        self.changed: set[K] = set()

    def put(self, key: K, value: V) -> None:
        self[key] = value
        self.changed.add(key)

    def save(self, key: K) -> None:
        """Mark a value as changed in place. It is stored as it is at the end of the batch."""
        self.changed.add(key)

    def remove(self, key: K) -> V:
        self.changed.add(key)
        return self.pop(key)

    def load(self, fields: list[bytes]) -> None:
        for key, blob in zip(fields[::2], fields[1::2], strict=True):
            try:
                self[self._key_type(key.decode())] = self._unpack(blob)
            except msgspec.DecodeError as error:
                log.error("unreadable record", key=self.redis_key, field=key, cause=str(error))

    def writes(self) -> Iterator[Words]:
        stored: list[Word] = []
        removed: list[Word] = []
        for key in self.changed:
            if key in self:
                stored.append(key)
                stored.append(pack(self[key]))
            else:
                removed.append(key)
        self.changed.clear()
        for verb, words in (("HSET", stored), ("HDEL", removed)):
            while words:
                yield (verb, self.redis_key, *words[:_WORDS_PER_WRITE])
                del words[:_WORDS_PER_WRITE]
