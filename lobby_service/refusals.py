"""Each player's latest refused lines, kept after they leave so that a student can look."""

from time import time

from shared._messages.common import RefusalNote
from shared._names.mentions import Mentions
from shared._storage.lobby_records import RefusedLine
from shared.streams.partition import Partition

_LINES_PER_PLAYER = 20
_PLAYERS = 1000


class RefusalLog:
    def __init__(self, partition: Partition) -> None:
        self._lines = partition.collection("refusals", str, list[RefusedLine])

    def add(self, name_key: str, note: RefusalNote) -> None:
        """Connections that have no name yet share the empty one."""
        line = RefusedLine(int(time() * 1000), note.line, note.reason, note.match, redacted=True)
        self._lines.put(name_key, [*self._lines.get(name_key, ()), line][-_LINES_PER_PLAYER:])
        if len(self._lines) > _PLAYERS:
            self._lines.remove(min(self._lines, key=lambda key: self._lines[key][-1].at_ms))

    def erase(self, name_key: str, mentions: Mentions) -> None:
        """Its own lines, and others' that have the name in them."""
        for key, lines in list(self._lines.items()):
            kept = [one for one in lines if f"{one.line}\n{one.reason}" not in mentions]
            if key == name_key or not kept:
                self._lines.remove(key)
            elif len(kept) < len(lines):
                self._lines.put(key, kept)
