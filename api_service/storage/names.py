"""How users' text is stored and looked up."""

import re

from shared.names import visible
from shared.realms import REALM_OF_GAME

_MAX_CHARACTERS = 200  # PostgreSQL cannot index long text
_SURROGATE = re.compile("[\ud800-\udfff]")

ERASED = "(erased)"
ERASED_KEY = " erased"  # nobody's: a key with letters in it is trimmed


def storable(text: str) -> str:
    """PostgreSQL has no room for NUL either."""
    return _SURROGATE.sub("\ufffd", text[:_MAX_CHARACTERS].replace("\0", "\ufffd"))


def player_key(game: str, name: str) -> str:
    """Normalising can make a name many times longer, so the key is cut again."""
    return REALM_OF_GAME[game].name_key(storable(name))[: 3 * _MAX_CHARACTERS]


def searchable(text: str) -> str:
    """Without case in any alphabet. Turkish pairs its four i's otherwise, so they are all one."""
    folded = visible(visible(text).casefold())
    return folded.replace("i\u0307", "i").replace("ı", "i")


def is_named_like_a_bot(game: str, key: str) -> bool:
    """As built-in bots call themselves by default, also after finding the name taken."""
    return re.fullmatch(rf"{game}bot[0-9]+([x_][0-9]+)?", key) is not None
