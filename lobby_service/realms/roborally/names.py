"""This module checks the names of RoboRally players."""

import unicodedata

from games.roborally.messages import CHOICES

_MAX_CHARACTERS = 64


def fault_of(name: str) -> str | None:
    """Return the reason why no player may have this name, or None if the name is valid."""
    if not 0 < len(name) <= _MAX_CHARACTERS:
        return f"a name has 1 to {_MAX_CHARACTERS} characters"
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in name):
        return "a name cannot hold control characters"
    if name.upper() in CHOICES:
        return "a player named like a choice would make CHOOSE ambiguous"
    return None
