"""This module finds a name in other people's text, so that the name can be erased there too."""

import re

from shared._names.name_keys import visible


def caseless(text: str) -> str:
    """Return the text in a form in which upper and lower case are equal, in any alphabet.

    Turkish has an i with a dot and one without, and pairs them differently. So all of them become
    `i`.
    """
    if text.isascii():
        return visible(text).lower()
    return visible(visible(text).casefold()).replace("i\u0307", "i").replace("ı", "i")


class Mentions:
    """`text in Mentions(name)` is true if the text has the name as a whole word, ignoring case."""

    def __init__(self, name: str) -> None:
        word = caseless(name)
        self._word = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)") if word else None

    def __contains__(self, text: str) -> bool:
        return bool(text and self._word and self._word.search(caseless(text)))
