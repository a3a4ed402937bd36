"""This module says with which names a Hanze client can log in."""

import re

from shared._names.characters import invisibility_of, spelt_out

# These are the control characters and line separators, written for a regular expression.
CONTROLS = r"\x00-\x1f\x7f-\x9f\u2028\u2029"
# This finds a character that could break a client's parser if it were part of a name.
BREAKS_PARSERS = re.compile(rf'[{CONTROLS}"\\,:{{}}\[\]]')
RULE = 'a name is up to 64 characters of UTF-8, without controls or any of " \\ , : {} []'
_MAX_CHARACTERS = 64


def is_valid(name: str) -> bool:
    return _fault_of(name) is None


def _fault_of(name: str) -> str | None:
    """Return the reason why no player may have this name, or None if the name is valid."""
    if "\ufffd" in name:  # Invalid UTF-8 has been decoded to this character.
        return f"this name is not valid UTF-8; {RULE}"
    if forbidden := BREAKS_PARSERS.search(name):
        return f"this name has {spelt_out(forbidden[0])} in it; {RULE}"
    if len(name) > _MAX_CHARACTERS:
        return f"this name is too long; {RULE}"
    return invisibility_of(name)
