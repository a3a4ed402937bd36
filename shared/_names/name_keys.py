"""The one rule by which names are compared. A name is always shown as it was typed."""

import unicodedata

import regex

# Besides what Unicode calls ignorable: controls that are no white space, and the Braille blank.
_INVISIBLE = regex.compile(r"(?V1)[\p{Default_Ignorable_Code_Point}\u2800[\p{Cc}--\s]]")


def visible(name: str) -> str:
    """Trimmed, in Unicode's form NFKC and without invisible characters. It may be empty."""
    if name.isascii() and name.isprintable():
        return name.strip()
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", name)).strip()


def name_key(name: str, *, ignore_case: bool) -> str:
    """A name of which nothing is visible equals only itself, since the empty key is nobody's."""
    key = visible(name)
    if ignore_case:
        key = visible(key.casefold())  # folding can undo the normal form
    return key or name
