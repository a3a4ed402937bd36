"""This module decides who is entered in a new tournament, and who is left out."""

import random
from itertools import count
from typing import Any

from games.messages import Refusal
from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.visitors import V
from shared._admin.admin_requests import StartTournament
from shared._names.name_keys import visible
from shared._storage.lobby_records import Visitor
from shared.tournaments.records import MAX_PLAYERS, LeftOut, fewest_at_table


def entrants(lobby: LobbyInterface[Any], request: StartTournament) -> list[str]:
    """Return the entrants' names in seeding order, spelt as the connected clients spell them."""
    return list(line_up(lobby, request))


def line_up(lobby: LobbyInterface[V], request: StartTournament) -> dict[str, V | None]:
    """Map each entrant's name to its connection, in seeding order.

    If the admin listed the players by name, every connection in the result is None.
    """
    if request.players is not None:
        return dict.fromkeys(_listed(lobby, request.players))
    everyone = [
        visitor
        for visitor in lobby.visitors.named()
        if not lobby.is_admin(visitor) and visitor.name not in request.one_match_bots
    ]
    free = [visitor for visitor in everyone if request.include_busy or not visitor.match]
    if len(free) < fewest_at_table(request.terms.game) <= len(everyone):
        idle = f"only {len(free)} of {len(everyone)} players are idle"
        raise Refusal("conflict", f"{idle}; wait, or enter the others too with `include_busy`")
    named = list(zip(_distinct(lobby, free), free, strict=True))
    return dict(random.sample(named, len(named)))


def checked_name(lobby: LobbyInterface[Any], typed: str) -> str:
    """Return the name under which to enter a player whom the admin has named.

    If the player is connected, its own spelling is used. Otherwise the typed name is used, and
    `Refusal` is raised if no client could have that name.
    """
    if visitor := lobby.visitors.find(typed):
        return str(visitor.name)
    name = typed.strip()
    if fault := (lobby.name_fault(name) if visible(name) else "it is blank"):
        raise Refusal("invalid", f"no {lobby.realm.title} client can be called {name!r}: {fault}")
    return name


def left_out(lobby: LobbyInterface[V], request: StartTournament, others: list[V]) -> list[LeftOut]:
    """Return the name of each visitor in `others`, with the reason why it was not entered."""

    def why(visitor: V) -> LeftOut:
        if not visitor.name:
            return LeftOut(f"#{visitor.ordinal}", "unnamed")
        if request.players is not None:
            return LeftOut(visitor.name, "not_listed")
        if visitor.name in request.one_match_bots:
            return LeftOut(visitor.name, "busy", is_one_match_bot=True)
        return LeftOut(visitor.name, "admin" if lobby.is_admin(visitor) else "busy")

    return [why(visitor) for visitor in others[:MAX_PLAYERS]]


def _listed(lobby: LobbyInterface[Any], typed: list[str]) -> list[str]:
    names: dict[str, str] = {}
    for name in typed:
        if (key := lobby.realm.name_key(name)) in names:
            raise Refusal("invalid", f"the name {name!r} is in `players` twice")
        names[key] = checked_name(lobby, name)
    return list(names.values())


def _distinct(lobby: LobbyInterface[Any], visitors: list[V]) -> list[str]:
    """Return a distinct name for each visitor. A repeated name gets a number, as in "ann (2)"."""
    key = lobby.realm.name_key
    in_use, given = {key(visitor.name) for visitor in visitors}, set[str]()

    def name_for(visitor: Visitor) -> str:
        name = visitor.name
        if key(name) in given:
            numbered = (f"{name} ({number})" for number in count(2))
            name = next(candidate for candidate in numbered if key(candidate) not in in_use)
            in_use.add(key(name))
        given.add(key(name))
        return name

    return [name_for(visitor) for visitor in visitors]
