"""This module stores tables and their seats, for protocols whose players gather before a match."""

from itertools import count
from operator import attrgetter
from typing import Generic, TypeVar

from msgspec import Struct

from lobby_service.visitors import V, Visitors
from shared.streams.partition import Partition


class Table(Struct, gc=False):
    """This is the stored record of a table. A subclass may add fields that have defaults."""

    name: str
    ordinal: int  # Tables are numbered in the order of their creation.
    seats: list[int]  # Each seat holds the id of a connection, or 0 if it is vacant.
    match: int = 0


T = TypeVar("T", bound=Table)


class Tables(Generic[T, V]):
    def __init__(self, partition: Partition, kind: type[T], visitors: Visitors[V]) -> None:
        self._stored = partition.collection("tables", str, kind)
        self._visitors = visitors
        self.get = self._stored.get

    def __len__(self) -> int:
        return len(self._stored)

    def add(self, table: T) -> T:
        self._stored.put(table.name, table)
        return table

    def save(self, table: T) -> None:
        """Mark the table to be stored. Call this after every change to a table's fields."""
        self._stored.save(table.name)

    def remove(self, table: T) -> None:
        for visitor in self.seated(table):
            self.stand(visitor)
        self._stored.remove(table.name)

    def all(self) -> list[T]:
        """Return all tables in the order of their creation."""
        return sorted(self._stored.values(), key=attrgetter("ordinal"))

    def free_number(self, lowest: int) -> int:
        """Return the first number, from `lowest` upwards, that is not the name of a table."""
        return next(number for number in count(lowest) if str(number) not in self._stored)

    def of(self, visitor: V) -> T | None:
        return None if visitor.table is None else self._stored[visitor.table]

    def seated(self, table: T) -> list[V]:
        return self._visitors.present(table.seats)

    def names(self, table: T) -> list[str]:
        """Return the name of the player in each seat, with "" for a vacant seat."""
        return [self._visitors[conn].name if conn else "" for conn in table.seats]

    def sit(self, table: T, visitor: V, from_seat: int = 0) -> int:
        """Put the visitor in the lowest vacant seat, or in a new seat, and return the seat's
        number.

        The caller must check that the table is not full.
        """
        if 0 not in table.seats:
            table.seats.append(0)
        seat = table.seats.index(0, from_seat)
        table.seats[seat] = visitor.conn
        visitor.table = table.name
        self._visitors.save(visitor)
        self.save(table)
        return seat

    def stand(self, visitor: V, *, close_up: bool = False) -> int:
        """Take the visitor out of its seat, and return the seat's number.

        The seat stays vacant, unless `close_up` is true. In that case the later players each move
        up by one seat.
        """
        table = self.of(visitor)
        if table is None:
            raise ValueError(f"connection {visitor.conn} is not seated")
        seat = table.seats.index(visitor.conn)
        table.seats[seat : seat + 1] = [] if close_up else [0]
        visitor.table = None
        self._visitors.save(visitor)
        self.save(table)
        return seat
