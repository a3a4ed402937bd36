"""How users' text is stored and looked up."""

import re

from shared.realms import REALM_OF_GAME

_MAX_CHARACTERS = 200  # PostgreSQL cannot index long text
_SURROGATE = re.compile("[\ud800-\udfff]")

ERASED = "(erased)"
ERASED_KEY = " erased"  # nobody's: a key with letters in it is trimmed


def storable(text: str) -> str:
    """PostgreSQL has no room for NUL either."""
    if text.isprintable():
        return text[:_MAX_CHARACTERS]
    return _SURROGATE.sub("\ufffd", text[:_MAX_CHARACTERS].replace("\0", "\ufffd"))


def player_key(game: str, name: str) -> str:
    """Normalising can make a name many times longer, so the key is cut again."""
    return REALM_OF_GAME[game].name_key(storable(name))[: 3 * _MAX_CHARACTERS]


def is_named_like_a_bot(game: str, key: str) -> bool:
    """As built-in bots call themselves by default, also after finding the name taken."""
    return re.fullmatch(rf"{game}bot[0-9]+([x_][0-9]+)?", key) is not None
