"""This module turns any text that an Okey client asks for into a valid nickname."""

import re
from collections.abc import Callable

from shared._names.characters import invisibility_of, spelt_out
from shared._names.name_keys import visible

_MAX_CHARACTERS = 30
_FORBIDDEN_CHARACTERS = re.compile('[ "\x00-\x1f\x7f-\x9f\u2028\u2029]')


def fitted(wanted: str) -> str:
    """Return the name cut to the maximum length, with `_` for each forbidden character."""
    name = _FORBIDDEN_CHARACTERS.sub("_", wanted[:_MAX_CHARACTERS])
    return name if visible(name) else "player"


def _fault_of(wanted: str) -> str | None:
    """Return the reason why `fitted` changes this name, or None if it does not."""
    if forbidden := _FORBIDDEN_CHARACTERS.search(wanted[:_MAX_CHARACTERS]):
        rule = 'a name cannot hold a space, a " or a control character'
        return f"this name has {spelt_out(forbidden[0])} in it; {rule}"
    if fitted(wanted) == wanted:
        return None
    return invisibility_of(wanted) or f"a name has 1 to {_MAX_CHARACTERS} characters"


def free_name(wanted: str, is_taken: Callable[[str], bool]) -> str:
    name = stem = fitted(wanted)
    attempt = 0
    while is_taken(name):
        attempt += 1
        suffix = f"_{attempt}"
        name = stem[: _MAX_CHARACTERS - len(suffix)] + suffix
    return name
