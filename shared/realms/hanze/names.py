"""This module says with which names a Hanze client can log in."""

import re

CONTROLS = r"\x00-\x1f\x7f-\x9f\u2028\u2029"
BREAKS_PARSERS = re.compile(rf'[{CONTROLS}"\\,:{{}}\[\]]')
RULE = 'a name is up to 64 characters of UTF-8, without controls or any of " \\ , : {} []'
_MAX_CHARACTERS = 64


def is_valid(name: str) -> bool:
    readable = "\ufffd" not in name  # Invalid UTF-8 has been decoded to this character.
    return readable and len(name) <= _MAX_CHARACTERS and not BREAKS_PARSERS.search(name)
