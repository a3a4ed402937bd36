"""Who is entered in a new tournament."""

import random
from typing import TYPE_CHECKING, Any

from games.messages import Refusal
from shared.admin import StartTournament
from shared.tournaments.records import fewest_at_table

if TYPE_CHECKING:
    from lobby_service.managed import ManagedLobby


def entrants(lobby: "ManagedLobby[Any, Any]", request: StartTournament) -> list[str]:
    """In order of seeding, and spelt as those who are here spell them."""
    key = lobby.realm.name_key
    if request.players is not None:
        if len(set(map(key, request.players))) < len(request.players):
            raise Refusal("invalid", "a name is in `players` twice")
        return [one.name if (one := lobby.entrant(name)) else name for name in request.players]
    everyone = lobby.visitors.named()
    free = [visitor for visitor in everyone if request.include_busy or not visitor.match]
    if len(free) < fewest_at_table(request.terms.game) <= len(everyone):
        idle = f"only {len(free)} of {len(everyone)} players are idle"
        raise Refusal("conflict", f"{idle}; wait, or enter the others too with `include_busy`")
    names = list({key(visitor.name): visitor.name for visitor in free}.values())
    return random.sample(names, len(names))
