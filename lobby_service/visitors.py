"""This module stores a realm's visitors, and finds them by name.

A visitor is a client's connection, as the lobby knows it.
"""

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Generic, TypeVar

from shared._storage.lobby_records import Visitor
from shared.streams.partition import Partition

V = TypeVar("V", bound=Visitor)  # This stands for a realm's own class of visitors.


class Visitors(Generic[V]):
    def __init__(self, partition: Partition, kind: type[V], name_key: Callable[[str], str]) -> None:
        self._stored = partition.collection("visitors", int, kind)
        self._kind = kind
        self._name_key = name_key
        self._by_name: dict[str, V] = {}
        self.get = self._stored.get

    def restore(self) -> None:
        self._by_name = {self._name_key(v.name): v for v in self._stored.values() if v.name}

    def __getitem__(self, conn: int) -> V:
        return self._stored[conn]

    def __len__(self) -> int:
        return len(self._stored)

    @property
    def unsaved(self) -> int:
        """Return how many visitors have changed in the current batch of commands."""
        return len(self._stored.changed)

    def add(self, conn: int, ordinal: int) -> V:
        visitor = self._kind(conn, ordinal)
        self._stored.put(conn, visitor)
        return visitor

    def save(self, visitor: V) -> None:
        """Mark the visitor to be stored. Call this after every change to a visitor's fields."""
        self._stored.changed.add(visitor.conn)

    def remove(self, visitor: V) -> None:
        self._release_name(visitor)
        self._stored.remove(visitor.conn)

    def find(self, name: str) -> V | None:
        return self._by_name.get(self._name_key(name))

    def rename(self, visitor: V, name: str) -> None:
        """Give the visitor a name. If names must be unique, the caller checks with `find` first."""
        self._release_name(visitor)
        visitor.name = name
        self._by_name[self._name_key(name)] = visitor
        self.save(visitor)

    def all(self) -> list[V]:
        """Return all visitors in the order in which they connected."""
        return sorted(self._stored.values(), key=attrgetter("ordinal"))

    def named(self) -> list[V]:
        return [visitor for visitor in self.all() if visitor.name]

    def present(self, conns: Iterable[int]) -> list[V]:
        """Return the visitors of those connections in `conns` that are still open."""
        return [self._stored[conn] for conn in conns if conn in self._stored]

    def _release_name(self, visitor: V) -> None:
        if self.find(visitor.name) is visitor:
            del self._by_name[self._name_key(visitor.name)]
