from collections.abc import Sequence

from games.catan.state import Player, Status
from shared._names.name_keys import visible
from shared._storage.lobby_records import Visitor
from shared.realms.catan import REALM


class Guest(Visitor, gc=False):
    dialect: str = ""  # empty until it has said hello
    is_bot: bool = False
    id: int = 0  # at its table
    colour: str | None = None  # chosen together with the name
    is_ready: bool = False
    was_called: bool = False  # to a tournament's table, ready or not
    ready_at: float = 0  # by the wall clock


def recorded_names(guests: Sequence[Guest]) -> list[str]:
    """Results are kept by name, but on the wire a name may be blank or shared."""
    key = REALM.name_key
    chosen = {key(guest.name) for guest in guests}
    names: dict[str, str] = {}  # by key
    for guest in guests:
        name = stem = guest.name if visible(guest.name) else f"Spieler {guest.id}"
        number = 1
        while key(name) in names or (key(name) in chosen and name != guest.name):
            number += 1
            name = f"{stem} ({number})"
        names[key(name)] = name
    return list(names.values())


def as_player(guest: Guest, status: Status | None = None) -> Player:
    name = guest.name if guest.colour else None
    status = status or ("ready" if guest.is_ready else "choosing")
    return Player(guest.id - 1, guest.id, name, guest.colour, status=status)
