"""Which names may be taken, and which names a whisper may be meant for."""

import re
from collections.abc import Iterator

from shared.realms.hexchess.wire import ABANDONED_SEAT, TRIGGERS

MAX_CHARACTERS = 200  # as much of a name as the results keep
_WORD = re.compile(r"\S+")


def objection_to(name: str) -> str | None:
    if not name.strip():
        return "a name cannot be blank"
    if len(name) > MAX_CHARACTERS:
        return f"a name has at most {MAX_CHARACTERS} characters"
    if name == ABANDONED_SEAT:
        return f"{ABANDONED_SEAT} marks an abandoned seat"
    # Chat and echoes go on from a name with ": ", leave notices with a space. No trigger goes on
    # after ": " or holds "(psst)" or " left", so what follows cannot complete one.
    if f"{name}: ".startswith(TRIGGERS) or f"{name} ".startswith(TRIGGERS):
        return "other clients would take this name's chat for a message from the server"
    return None


def addressees(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read `@name rest`. The shortest name is first, so that nobody can catch
    whispers to `bee` by calling themselves `bee hi`.
    """
    if text.startswith("@"):
        text = text[1:].strip()
        for word in _WORD.finditer(text):
            if word.end() > MAX_CHARACTERS:
                return
            yield text[: word.end()], text[word.end() :]
