"""Brings guests from different tables to one. The protocol has no word for that, so to each it
looks as if its former neighbours had left and the new ones had come.
"""

from collections.abc import Iterable, Sequence
from itertools import count, product
from typing import Protocol, TypeVar

from games.catan.play import shown
from games.catan.state import COLOURS
from lobby_service.realms.catan.guest import Guest, as_player
from lobby_service.tables import Table, Tables
from shared._messages.common import Event
from shared.realms.catan import messages
from shared.realms.catan.dialects import DIALECTS

T = TypeVar("T")


class Seating(Protocol):
    tables: Tables[Table, Guest]

    def tell(self, visitor: Guest, *events: Event) -> None: ...

    def open_table(self) -> Table: ...

    def vacate(self, guest: Guest) -> None: ...


def move_together(lobby: Seating, guests: Sequence[Guest]) -> Table:
    """Each keeps its id and its colour, unless an earlier one of them has the same.

    Nobody hears a status twice, since a real bot then counts that player twice. So a new colour
    alone waits for the next status, which the start of the game brings.
    """
    known = {
        (listener.conn, guest.conn): (guest.id, guest.is_ready)
        for listener, guest in product(guests, repeat=2)
        if listener.table == guest.table
    }
    for guest in guests:
        former = lobby.tables.of(guest)
        for other in lobby.tables.seated(former) if former else ():
            if other not in guests:
                _report_gone(lobby, guest, other)
                _report_gone(lobby, other, guest)
        lobby.vacate(guest)
    table = lobby.open_table()
    ids = _without_clashes([guest.id for guest in guests], count(1))
    colours = _without_clashes([guest.colour for guest in guests], COLOURS)
    for guest, id_, colour in zip(guests, ids, colours, strict=True):
        if id_ != guest.id:
            lobby.tell(guest, messages.Welcomed(id_))
        guest.id, guest.colour = id_, colour
        guest.is_ready |= guest.was_called
        lobby.tables.sit(table, guest)
    for guest, listener in product(guests, repeat=2):
        if known.get((listener.conn, guest.conn)) != (guest.id, guest.is_ready):
            lobby.tell(listener, shown(as_player(guest), to_owner=listener is guest))
    return table


def _report_gone(lobby: Seating, listener: Guest, gone: Guest) -> None:
    """Most clients need this, or they count that player in. One real bot would quit."""
    if not (listener.is_bot and DIALECTS[listener.dialect].bots_quit_at_a_loss):
        lobby.tell(listener, shown(as_player(gone, "disconnected"), to_owner=False))


def _without_clashes(wanted: list[T], choices: Iterable[T]) -> list[T]:
    spare = (choice for choice in choices if choice not in wanted)
    return [next(spare) if one and one in wanted[:at] else one for at, one in enumerate(wanted)]
