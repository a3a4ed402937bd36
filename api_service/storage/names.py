"""How users' text is stored and looked up."""

from shared.realms import REALM_OF_GAME

_MAX_CHARACTERS = 200  # PostgreSQL cannot index long text


def storable(text: str) -> str:
    """PostgreSQL has no room for NUL either."""
    return text[:_MAX_CHARACTERS].replace("\0", "\ufffd")


def player_key(game: str, name: str) -> str:
    return REALM_OF_GAME[game].name_key(storable(name))
