"""Tables with seats, for the realms whose players gather before a match."""

from itertools import count
from operator import attrgetter
from typing import Generic, TypeVar

from msgspec import Struct

from lobby_service.visitors import V, Visitors
from shared.streams.partition import Partition


class Table(Struct, gc=False):
    """A realm may add fields, with defaults."""

    name: str
    ordinal: int  # in order of creation
    seats: list[int]  # connections; 0 is a vacant seat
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
        """Must follow every change to a table's fields."""
        self._stored.save(table.name)

    def remove(self, table: T) -> None:
        for visitor in self.seated(table):
            self.stand(visitor)
        self._stored.remove(table.name)

    def all(self) -> list[T]:
        """In order of creation."""
        return sorted(self._stored.values(), key=attrgetter("ordinal"))

    def free_number(self, lowest: int) -> int:
        """For realms whose tables are named by number."""
        return next(number for number in count(lowest) if str(number) not in self._stored)

    def of(self, visitor: V) -> T | None:
        return None if visitor.table is None else self._stored[visitor.table]

    def seated(self, table: T) -> list[V]:
        return self._visitors.present(table.seats)

    def names(self, table: T) -> list[str]:
        """By seat; empty where it is vacant."""
        return [self._visitors[conn].name if conn else "" for conn in table.seats]

    def sit(self, table: T, visitor: V, from_seat: int = 0) -> int:
        """Takes the lowest vacant seat, or else adds one. The realm knows when it is full."""
        if 0 not in table.seats:
            table.seats.append(0)
        seat = table.seats.index(0, from_seat)
        table.seats[seat] = visitor.conn
        visitor.table = table.name
        self._visitors.save(visitor)
        self.save(table)
        return seat

    def stand(self, visitor: V, *, close_up: bool = False) -> int:
        """Vacates the visitor's seat, or with `close_up` moves the later players up."""
        table = self.of(visitor)
        if table is None:
            raise ValueError(f"connection {visitor.conn} is not seated")
        seat = table.seats.index(visitor.conn)
        table.seats[seat : seat + 1] = [] if close_up else [0]
        visitor.table = None
        self._visitors.save(visitor)
        self.save(table)
        return seat
