"""This module checks JSON line by line, to tell unfinished objects from broken ones."""

import re

MAX_DEPTH = 16
MAX_TOKENS = 1000  # The longest real message has about 70 tokens.

_TOKEN = re.compile(
    r"""[ \t\r]*+(?:
        (?P<string>"(?:[^"\\]++|\\.)*+")
      | (?P<scalar>-?[0-9][0-9.eE+-]*+|true|false|null)
      | (?P<mark>.)
    )""",
    re.VERBOSE,
)
_VALUE = frozenset(("string", "scalar", "{", "["))
_KEY = frozenset(("key",))
_FIRST_INSIDE = {"{": _KEY | {"}"}, "[": _VALUE | {"]"}}
_CLOSER = {"{": "}", "[": "]"}


class ObjectSyntax:
    """This class tracks how much of one JSON object has been read, and what may come next.

    It does not check the inside of strings and numbers. The JSON decoder does that later.
    """

    __slots__ = ("_closers", "_expected", "_tokens")

    def __init__(self) -> None:
        self._closers: list[str] = []
        self._expected = frozenset("{")
        self._tokens = 0

    @property
    def is_complete(self) -> bool:
        return not self._expected

    @property
    def expects_value(self) -> bool:
        return "{" in self._expected

    @property
    def is_too_big(self) -> bool:
        return self._tokens > MAX_TOKENS or len(self._closers) > MAX_DEPTH

    def read(self, line: str) -> int | None:
        """Read a line, and return the index of its first invalid token, or None if it has none."""
        position = 0
        while token := _TOKEN.match(line, position):
            if not self._take(token["mark"] or token.lastgroup or ""):
                return token.start(token.lastindex or 0)
            position = token.end()
        return None

    def _take(self, kind: str) -> bool:
        if kind == "string" and "key" in self._expected:
            kind = "key"
        if kind not in self._expected:
            return False
        self._tokens += 1
        if kind in _CLOSER:
            self._closers.append(_CLOSER[kind])
            self._expected = _FIRST_INSIDE[kind]
        elif kind == "key":
            self._expected = frozenset(":")
        elif kind in (":", ","):
            self._expected = _KEY if kind == "," and self._closers[-1] == "}" else _VALUE
        else:
            if kind in ("}", "]"):
                self._closers.pop()
            self._expected = frozenset((",", self._closers[-1]) if self._closers else ())
        return not self.is_too_big
