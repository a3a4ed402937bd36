"""Finds a name in other people's text, so that it can be erased there too."""

import re

from shared._names.name_keys import visible


def caseless(text: str) -> str:
    """In any alphabet. Turkish pairs its four i's otherwise, so they are all one."""
    if text.isascii():
        return visible(text).lower()
    return visible(visible(text).casefold()).replace("i\u0307", "i").replace("ı", "i")


class Mentions:
    """`text in mentions` if it has the name as a word of its own, in any case."""

    def __init__(self, name: str) -> None:
        word = caseless(name)
        self._word = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)") if word else None

    def __contains__(self, text: str) -> bool:
        return bool(text and self._word and self._word.search(caseless(text)))
