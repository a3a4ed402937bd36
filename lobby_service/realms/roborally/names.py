"""This module checks the names of RoboRally players."""

import unicodedata

from games.roborally.messages import CHOICES
from shared._names.characters import invisibility_of, spelt_out

_MAX_CHARACTERS = 64


def fault_of(name: str) -> str | None:
    """Return the reason why no player may have this name, or None if the name is valid."""
    if not 0 < len(name) <= _MAX_CHARACTERS:
        return f"a name has 1 to {_MAX_CHARACTERS} characters"
    for character in name:
        if unicodedata.category(character) in ("Cc", "Zl", "Zp"):
            return f"a name cannot hold control characters, and this has {spelt_out(character)}"
    if name.upper() in CHOICES:
        return f"{name.upper()} is a choice, so a player of that name would make CHOOSE ambiguous"
    return invisibility_of(name)
