"""This module moves Catan players (guests) from different tables to one new table.

The protocol has no message for such a move. So each client is told that the players at its old
table have left and that the new players have joined.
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
    """`move_together` needs these parts of the Catan lobby."""

    tables: Tables[Table, Guest]

    def tell(self, visitor: Guest, *events: Event) -> None: ...

    def open_table(self) -> Table: ...

    def vacate(self, guest: Guest) -> None: ...


def move_together(lobby: Seating, guests: Sequence[Guest]) -> Table:
    """Seat the guests at a new table, and return that table.

    Each guest keeps its id and its colour, unless an earlier guest in the list has the same one.

    No client is sent the same status twice, because one existing bot then counts that player twice.
    So if only a colour has changed, the clients learn it from the next status, which is sent when
    the game starts.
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
    """Tell the listener that another guest has left.

    Most clients need this message, or they still count that player. One existing bot would quit
    when it gets the message, so that bot is not told.
    """
    if not (listener.is_bot and DIALECTS[listener.dialect].bots_quit_at_a_loss):
        lobby.tell(listener, shown(as_player(gone, "disconnected"), to_owner=False))


def _without_clashes(wanted: list[T], choices: Iterable[T]) -> list[T]:
    """Return `wanted` with each repeated value replaced by an unused value from `choices`."""
    spare = (choice for choice in choices if choice not in wanted)
    return [
        next(spare) if value and value in wanted[:index] else value
        for index, value in enumerate(wanted)
    ]
