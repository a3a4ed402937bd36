"""This module logs the messages between one program and the server."""

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from time import monotonic

from shared.errors import SetupError
from workbench._protocol_adapters import ProtocolAdapter

_KEPT_BYTES = 8 << 20
_KEPT_ENTRIES = 100_000
# `last_lines` searches this many of the newest entries. Many of them may be pings, which it skips.
_SEARCHED_ENTRIES = 400
_LAST_LINES = 12
_LINES_AT_MARK = 6
_LINE_CHARACTERS = 220
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str, limit: int | None = _LINE_CHARACTERS) -> str:
    """Return a program's text as one line that cannot control a terminal or break XML."""
    cut = text if limit is None or len(text) <= limit else text[:limit] + "…"
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], cut)


@dataclass(slots=True, eq=False)
class _Entry:
    """A log entry holds the bytes that one side sent. With no `sender`, it is our own note."""

    at: float
    sender: str
    data: bytes


class WireLog:
    def __init__(self, protocol_adapter: ProtocolAdapter) -> None:
        self._protocol_adapter = protocol_adapter
        self._entries: deque[_Entry] = deque()
        self.clear()

    def clear(self) -> None:
        self._entries.clear()
        self._bytes = 0
        self._started_at = monotonic()
        self._is_cut = self._marks_next = False
        self._marked: _Entry | None = None
        self._marker_text = ""

    def add(self, data: bytes, *, from_client: bool) -> None:
        entries, sender = self._entries, "client" if from_client else "server"
        last = entries[-1] if entries else None
        if from_client and last and last.sender == sender and len(last.data) < 65_536:
            last.data += data  # A message may come in pieces.
        else:
            entries.append(_Entry(monotonic(), sender, data))
        if self._marks_next and not from_client:
            self._marks_next, self._marked = False, entries[-1]
        self._bytes += len(data)
        while self._bytes > _KEPT_BYTES or len(entries) > _KEPT_ENTRIES:
            self._bytes -= len(entries.popleft().data)
            self._is_cut = True

    def note(self, text: str) -> None:
        self._entries.append(_Entry(monotonic(), "", text.encode()))
        self._bytes += len(self._entries[-1].data)

    def mark(self, marker_text: str) -> None:
        """Mark the server's next output, so that `last_lines` shows it even if much more follows.

        Only the lines that contain `marker_text` are shown.
        """
        self._marks_next, self._marker_text = True, marker_text

    def last_lines(self) -> list[str]:
        recent = list(islice(reversed(self._entries), _SEARCHED_ENTRIES))[::-1]
        lines = [
            (entry, text)
            for entry in recent
            for text in self._messages(entry)
            if text not in self._protocol_adapter.keep_alives
        ][-_LAST_LINES:]
        earlier = []
        if marked := self._marked:
            matching = [text for text in self._messages(marked) if self._marker_text in text]
            earlier = [
                (marked, text) for text in matching[-_LINES_AT_MARK:] if (marked, text) not in lines
            ]
        return [*self._shown(earlier), *["        …"] * bool(earlier), *self._shown(lines)]

    def save(self, path: Path) -> None:
        lines = [(entry, text) for entry in self._entries for text in self._messages(entry)]
        cut = ["(The beginning is left out.)"] if self._is_cut else []
        write_lines(path, cut + self._shown(lines, limit=None))

    def _messages(self, entry: _Entry) -> list[str]:
        text = entry.data.decode(errors="replace")
        return self._protocol_adapter.messages_in(text) if entry.sender else [text]

    def _shown(
        self, lines: Iterable[tuple[_Entry, str]], limit: int | None = _LINE_CHARACTERS
    ) -> list[str]:
        return [
            f"{entry.at - self._started_at:7.2f} "
            + (f"{entry.sender}: {printable(text, limit)}" if entry.sender else f"({text})")
            for entry, text in lines
        ]


def write_lines(path: Path, lines: Iterable[str]) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    except OSError as error:
        raise SetupError(f"{path}: cannot be written ({error.strerror}).") from None
