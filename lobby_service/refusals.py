"""This module keeps the latest lines of each player that the server refused.

The lines are kept after the player leaves, so that a student can look at them.
"""

from time import time

from shared._messages.common import RefusalNote
from shared._names.mentions import Mentions
from shared._storage.lobby_records import RefusedLine
from shared.streams.partition import Partition

_LINES_PER_PLAYER = 20
_MAX_PLAYERS = 1000


class RefusalLog:
    def __init__(self, partition: Partition) -> None:
        self._lines = partition.collection("refusals", str, list[RefusedLine])

    def add(self, name_key: str, note: RefusalNote) -> None:
        """Store a refused line. All connections that have no name yet share the empty name."""
        line = RefusedLine(int(time() * 1000), note.line, note.reason, note.match, redacted=True)
        self._lines.put(name_key, [*self._lines.get(name_key, ()), line][-_LINES_PER_PLAYER:])
        if len(self._lines) > _MAX_PLAYERS:
            self._lines.remove(min(self._lines, key=lambda key: self._lines[key][-1].at_ms))

    def erase(self, name_key: str, mentions: Mentions) -> None:
        """Delete a player's own lines, and the lines of other players that mention the name."""
        for key, lines in list(self._lines.items()):
            kept = [
                refused for refused in lines if f"{refused.line}\n{refused.reason}" not in mentions
            ]
            if key == name_key or not kept:
                self._lines.remove(key)
            elif len(kept) < len(lines):
                self._lines.put(key, kept)
