"""This module checks HexChess names, and finds the addressee of a whisper (a private message)."""

import re
from collections.abc import Iterator

from shared._names.characters import invisibility_of
from shared.realms.hexchess.wire import ABANDONED_SEAT, TRIGGERS

MAX_CHARACTERS = 200  # The stored results keep this many characters of a name.
_WORD = re.compile(r"\S+")


def objection_to(name: str) -> str | None:
    """Return the reason why no player may have this name, or None if the name is valid."""
    if not name.strip():
        return "a name cannot be blank"
    if len(name) > MAX_CHARACTERS:
        return f"a name has at most {MAX_CHARACTERS} characters"
    if name == ABANDONED_SEAT:
        return f"{ABANDONED_SEAT} marks an abandoned seat"
    # A trigger is a text that makes a client treat a line as the server's message if the line
    # starts with it. In chat lines and their echoes a name is followed by ": ", and in leave
    # notices by a space. No trigger continues after ": " or contains "(psst)" or " left", so the
    # rest of the line cannot complete a trigger.
    for trigger in TRIGGERS:
        if f"{name}: ".startswith(trigger) or f"{name} ".startswith(trigger):
            return (
                f"this name's chat would start with {trigger!r}, so other clients would take it "
                "for a message from the server"
            )
    return invisibility_of(name)


def addressees(text: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split `@name rest` into a name and the rest.

    A name can contain spaces. The shortest name comes first, so that nobody can catch whispers to
    `bee` by calling themselves `bee hi`.
    """
    if text.startswith("@"):
        text = text[1:].strip()
        for word in _WORD.finditer(text):
            if word.end() > MAX_CHARACTERS:
                return
            yield text[: word.end()], text[word.end() :]
