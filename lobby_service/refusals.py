"""This module keeps the latest lines of each player that the server refused.

The lines are kept after the player leaves, so that a student can look at them. The log has a fixed
size. When a part of it is full, a client that floods it loses its own lines first.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from time import time
from zlib import crc32

from shared._messages.common import RefusalNote
from shared._names.mentions import Mentions
from shared._storage.lobby_records import NAMELESS_PREFIX, RefusedLine
from shared.streams.partition import Partition

_LINES_PER_PLAYER = 20
_MAX_PLAYERS = 1000
# Connections without a name share the room of their address. A whole class can have one address.
_LINES_PER_ADDRESS = 50
_MAX_ADDRESSES = 200
# Entries of one kind count as a flood when they take more than this share of the room.
_FLOOD_SHARE = 0.2
# A client in a loop often puts a counter or a random number into its name.
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789")


class RefusalLog:
    def __init__(self, partition: Partition) -> None:
        self._lines = partition.collection("refusals", str, list[RefusedLine])

    def add(self, name_key: str, note: RefusalNote, name: str = "", address: str = "") -> None:
        """Store a refused line. `name_key` is empty if the connection has no name yet."""
        source = crc32(address.encode())
        key = name_key or f"{NAMELESS_PREFIX}{source}"
        line = RefusedLine(
            int(time() * 1000),
            note.line,
            note.reason,
            note.match,
            redacted=True,
            name=name,
            source=source,
        )
        is_new_key, lines = key not in self._lines, list(self._lines.get(key, ()))
        if len(lines) >= (_LINES_PER_PLAYER if name_key else _LINES_PER_ADDRESS):
            line.dropped = 1 + lines.pop(0 if name_key else _nameless_line_to_drop(lines)).dropped
        if is_new_key:
            self._make_room(for_name=bool(name_key))
        self._lines.put(key, [*lines, line])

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

    def _make_room(self, *, for_name: bool) -> None:
        """Delete all lines of one name or of one address, if the log has no room for another."""
        keys = [key for key in self._lines if key.startswith(NAMELESS_PREFIX) != for_name]
        if len(keys) < (_MAX_PLAYERS if for_name else _MAX_ADDRESSES):
            return
        keys.sort(key=lambda key: self._lines[key][-1].at_ms)
        sources = [self._lines[key][-1].source for key in keys]
        stems = [key.translate(_WITHOUT_DIGITS) for key in keys]
        self._lines.remove(keys[_index_to_drop(list(zip(sources, stems, strict=True)), sources)])


def _nameless_line_to_drop(lines: Sequence[RefusedLine]) -> int:
    texts = [line.line.translate(_WITHOUT_DIGITS) for line in lines]
    return _index_to_drop(texts, [line.reason for line in lines])


def _index_to_drop(*groupings: Sequence[Hashable]) -> int:
    """Return the index of the oldest entry of a flood, or 0 if there is no flood.

    Each grouping names the kind of every entry, oldest entry first. The narrowest comes first.
    """
    for kinds in groupings:
        ((kind, count),) = Counter(kinds).most_common(1)
        if count > _FLOOD_SHARE * len(kinds):
            return kinds.index(kind)
    return 0
