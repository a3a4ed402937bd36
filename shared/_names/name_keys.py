"""This module holds the one rule by which names are compared.

Two names are the same if their keys are equal. A name is always shown as it was typed.
"""

import unicodedata

import regex

# This matches what Unicode calls ignorable, the blank Braille pattern, and all control characters
# that are not white space.
_INVISIBLE = regex.compile(r"(?V1)[\p{Default_Ignorable_Code_Point}\u2800[\p{Cc}--\s]]")
# Normalising a very long text can take seconds. Every protocol's names are much shorter than this.
MAX_COMPARED_CHARACTERS = 400


def visible(name: str) -> str:
    """Return the name trimmed, in Unicode's form NFKC, and without invisible characters.

    The result can be empty.
    """
    if name.isascii() and name.isprintable():
        return name.strip()
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", name)).strip()


def name_key(name: str, *, ignore_case: bool) -> str:
    """Return the key by which the name is compared.

    A name without any visible character is its own key, because the empty key means "no name".
    """
    key = visible(name[:MAX_COMPARED_CHARACTERS])
    if ignore_case:
        key = visible(key.casefold())  # Case folding can undo the normal form.
    return key or name
