"""This module prepares names and other text from users for storing and searching in SQL."""

import re

from shared.realms import REALM_OF_GAME

_MAX_CHARACTERS = 200  # PostgreSQL cannot index long text.
_SURROGATE = re.compile("[\ud800-\udfff]")

ERASED = "(erased)"
# No player can have this key, because spaces are trimmed from any key that has letters.
ERASED_KEY = " erased"


def storable(text: str) -> str:
    """Return the text, shortened and with the characters replaced that SQL cannot store.

    Those are surrogates and, in PostgreSQL, NUL.
    """
    if text.isprintable():
        return text[:_MAX_CHARACTERS]
    return _SURROGATE.sub("\ufffd", text[:_MAX_CHARACTERS].replace("\0", "\ufffd"))


def player_key(game: str, name: str) -> str:
    """Return the normalised form of a name, under which the player's results are stored.

    Normalising can make a name many times longer, so the key is shortened again.
    """
    return REALM_OF_GAME[game].name_key(storable(name))[: 3 * _MAX_CHARACTERS]


def is_named_like_a_bot(game: str, key: str) -> bool:
    """Return true for a default name of a built-in bot.

    That includes the variants that a bot uses when it finds its name taken.
    """
    return re.fullmatch(rf"{game}bot[0-9]+([x_][0-9]+)?", key) is not None
