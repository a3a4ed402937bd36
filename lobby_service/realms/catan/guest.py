"""This module defines the Catan lobby's record of a connection, which is called a guest."""

from collections.abc import Sequence

from games.catan.state import Player, Status
from shared._names.name_keys import visible
from shared._storage.lobby_records import Visitor
from shared.realms.catan import REALM


class Guest(Visitor, gc=False):
    # This is the client's version of the protocol. It is empty until the client says hello.
    dialect: str = ""
    is_bot: bool = False
    id: int = 0  # This is the player's id at its table.
    colour: str | None = None  # The client chooses the colour together with the name.
    is_ready: bool = False
    # This is true once a tournament has seated the guest, whether it was ready or not.
    was_called: bool = False
    ready_at: float = 0  # This is the Unix time at which the guest became ready.


def recorded_names(guests: Sequence[Guest]) -> list[str]:
    """Return a distinct name for each guest, under which its result is recorded.

    Results are stored by name, but the protocol allows blank names and equal names.
    """
    key = REALM.name_key
    chosen = {key(guest.name) for guest in guests}
    names: dict[str, str] = {}  # The key is the name in the form in which names are compared.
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
