from collections.abc import Sequence

from games.catan.state import Player, Status
from shared.records import Visitor


class Guest(Visitor, gc=False):
    dialect: str = ""  # empty until it has said hello
    is_bot: bool = False
    id: int = 0  # at its table
    colour: str | None = None  # chosen together with the name
    is_ready: bool = False
    was_called: bool = False  # to a tournament's table, ready or not


def recorded_names(guests: Sequence[Guest]) -> list[str]:
    """Results are kept by name, but on the wire a name may be blank or shared."""
    chosen = {guest.name for guest in guests}
    names: list[str] = []
    for guest in guests:
        name = stem = guest.name if guest.name.strip() else f"Spieler {guest.id}"
        number = 1
        while name in names or (name in chosen and name != guest.name):
            number += 1
            name = f"{stem} ({number})"
        names.append(name)
    return names


def as_player(guest: Guest, status: Status | None = None) -> Player:
    name = guest.name if guest.colour else None
    status = status or ("ready" if guest.is_ready else "choosing")
    return Player(guest.id - 1, guest.id, name, guest.colour, status=status)
