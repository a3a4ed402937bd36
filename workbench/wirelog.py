"""What has passed between one program and the server."""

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
_KEPT_PASSAGES = 100_000
_SEARCHED_PASSAGES = 400  # for the last lines, among pings
_LAST_LINES = 12
_LINES_AT_MARK = 6
_LINE_CHARACTERS = 220
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str, limit: int | None = _LINE_CHARACTERS) -> str:
    """One line of a program's text, unable to steer a terminal or to break XML."""
    cut = text if limit is None or len(text) <= limit else text[:limit] + "…"
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], cut)


@dataclass(slots=True, eq=False)
class _Passage:
    at: float
    speaker: str
    data: bytes


class WireLog:
    def __init__(self, protocol_adapter: ProtocolAdapter) -> None:
        self._protocol_adapter = protocol_adapter
        self._passages: deque[_Passage] = deque()
        self.clear()

    def clear(self) -> None:
        self._passages.clear()
        self._bytes = 0
        self._started_at = monotonic()
        self._is_cut = self._marks_next = False
        self._marked: _Passage | None = None
        self._telltale = ""

    def add(self, data: bytes, *, from_client: bool) -> None:
        passages, speaker = self._passages, "client" if from_client else "server"
        last = passages[-1] if passages else None
        if from_client and last and last.speaker == speaker and len(last.data) < 65_536:
            last.data += data  # a message may come in pieces
        else:
            passages.append(_Passage(monotonic(), speaker, data))
        if self._marks_next and not from_client:
            self._marks_next, self._marked = False, passages[-1]
        self._bytes += len(data)
        while self._bytes > _KEPT_BYTES or len(passages) > _KEPT_PASSAGES:
            self._bytes -= len(passages.popleft().data)
            self._is_cut = True

    def note(self, text: str) -> None:
        self._passages.append(_Passage(monotonic(), "", text.encode()))
        self._bytes += len(self._passages[-1].data)

    def mark(self, telltale: str) -> None:
        """Those of the server's next lines that hold `telltale` are shown, whatever follows."""
        self._marks_next, self._telltale = True, telltale

    def last_lines(self) -> list[str]:
        recent = list(islice(reversed(self._passages), _SEARCHED_PASSAGES))[::-1]
        lines = [
            (passage, text)
            for passage in recent
            for text in self._messages(passage)
            if text not in self._protocol_adapter.keep_alives
        ][-_LAST_LINES:]
        earlier = []
        if marked := self._marked:
            telling = [text for text in self._messages(marked) if self._telltale in text]
            earlier = [
                (marked, one) for one in telling[-_LINES_AT_MARK:] if (marked, one) not in lines
            ]
        return [*self._shown(earlier), *["        …"] * bool(earlier), *self._shown(lines)]

    def save(self, path: Path) -> None:
        lines = [(passage, text) for passage in self._passages for text in self._messages(passage)]
        cut = ["(The beginning is left out.)"] if self._is_cut else []
        write_lines(path, cut + self._shown(lines, limit=None))

    def _messages(self, passage: _Passage) -> list[str]:
        text = passage.data.decode(errors="replace")
        return self._protocol_adapter.messages_in(text) if passage.speaker else [text]

    def _shown(
        self, lines: Iterable[tuple[_Passage, str]], limit: int | None = _LINE_CHARACTERS
    ) -> list[str]:
        return [
            f"{passage.at - self._started_at:7.2f} "
            + (f"{passage.speaker}: {printable(text, limit)}" if passage.speaker else f"({text})")
            for passage, text in lines
        ]


def write_lines(path: Path, lines: Iterable[str]) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    except OSError as error:
        raise SetupError(f"{path}: cannot be written ({error.strerror}).") from None
