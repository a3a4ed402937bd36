"""This module reads scenario files. A scenario is a board together with its description."""

import difflib
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files

from msgspec import Struct

from games.roborally.board import Board, Tile
from games.roborally.notation import MAX_SIDE, BadTile, board_of, read_row, wire_row

MAX_PLAYERS = 8
_MAX_CHARACTERS = {"Name": 100, "Author": 200, "Description": 2000}
# These characters become plain spaces, since no client could type a name with, for example, a
# no-break space.
_ODD_BLANKS = re.compile(r"[\s\x00-\x1f]")
_KEYS = {
    re.sub(r"\W", "", key).lower(): key
    for key in (
        *_MAX_CHARACTERS,
        *("Min. Players", "Max. Players", "Difficulty", "Length", "Width", "Height", "Course"),
    )
}

_Lines = list[tuple[int, str]]  # Each line comes with its line number.
# This function takes a line number, and a warning about how that line was read.
_Warn = Callable[[int, str], None]


class Scenario(Struct, frozen=True, gc=False):
    name: str
    rows: tuple[str, ...]  # The rows are in the protocol's notation.
    min_players: int
    max_players: int
    difficulty: str
    length: str
    author: str
    description: str

    @property
    def board(self) -> Board:
        return board_of(self.rows)


class BadScenario(ValueError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@cache
def built_in_scenarios() -> dict[str, Scenario]:
    texts = (file.read_text("utf-8") for file in files(__package__).joinpath("scenarios").iterdir())
    return {scenario.name: scenario for scenario in map(read_scenario, texts)}


def read_scenario(text: str, warn: _Warn = lambda line, warning: None) -> Scenario:
    values = _split(text, warn)
    for key in ("Name", "Course"):
        if not any(value for _, value in values.get(key, ())):
            line = values[key][0][0] if key in values else 1
            raise BadScenario(line, f"'{key}:' is missing or empty")
    rows = _read_course([(line, row) for line, row in values["Course"] if row])
    starts = _count_numbered(rows, "SP", "start")
    _count_numbered(rows, "CP", "checkpoint")
    max_players = _number(values, "Max. Players", min(starts, MAX_PLAYERS))
    if not 1 <= max_players <= min(starts, MAX_PLAYERS):
        raise BadScenario(
            values["Max. Players"][0][0],
            f"'Max. Players' must be from 1 to {MAX_PLAYERS}, with a start for each; "
            f"it is {max_players} and the last start is SP{starts}",
        )
    name = _text(values, "Name")
    if "|" in name:
        raise BadScenario(values["Name"][0][0], "a name cannot hold '|', which separates fields")
    return Scenario(
        name,
        tuple(wire_row(tiles) for _, tiles in rows),
        _number(values, "Min. Players", 1),
        max_players,
        _one_of(values, "Difficulty", ("easy", "medium", "expert")),
        _one_of(values, "Length", ("short", "medium", "long")),
        _text(values, "Author").replace("|", "/"),
        _text(values, "Description").replace("|", "/"),
    )


def _split(text: str, warn: _Warn) -> dict[str, _Lines]:
    lines = [_ODD_BLANKS.sub(" ", line) for line in text.split("\n")]
    given = set(map(_label, lines))
    lacking = [label for label in _KEYS if label not in given]
    values: dict[str, _Lines] = {}
    current = None
    for number, line in enumerate(lines, 1):
        label, (typed, _, after) = _label(line), line.strip().partition(":")
        key = _KEYS.get(label)
        if not key and (near := difflib.get_close_matches(label, lacking, n=1, cutoff=0.8)):
            key = _KEYS[near[0]]
            lacking.remove(near[0])
            warn(number, f"'{typed[:40]}:' is read as '{key}:'")
        if key in values:
            raise BadScenario(number, f"'{key}:' is given a second time")
        if key:
            current, values[key] = key, [(number, after.strip())]
        elif current is not None:
            # A description may contain colons, so it gets no warning.
            if label and current not in ("Description", "Course"):
                warn(number, f"'{typed[:40]}:' is no key, so this line continues '{current}:'")
            values[current].append((number, line.strip()))
        elif line.strip():
            raise BadScenario(number, "expected a key, as in 'Name: My Board'")
    return values


def _label(line: str) -> str:
    """Return the text before the line's colon, in the form in which keys are compared."""
    before, colon, _ = line.partition(":")
    return re.sub(r"[\s._-]", "", before).lower() if colon else ""


def _text(values: dict[str, _Lines], key: str) -> str:
    text = " ".join(value for _, value in values.get(key, ()) if value)
    if len(text) > (limit := _MAX_CHARACTERS.get(key, 100)):
        raise BadScenario(values[key][0][0], f"'{key}' may have at most {limit} characters")
    return text


def _number(values: dict[str, _Lines], key: str, default: int) -> int:
    text = _text(values, key) or str(default)
    if not re.fullmatch("[0-9]{1,3}", text):
        raise BadScenario(values[key][0][0], f"'{key}' must be a number of players, not {text!r}")
    return int(text)


def _one_of(values: dict[str, _Lines], key: str, allowed: tuple[str, ...]) -> str:
    text = _text(values, key) or "medium"
    if text.lower() not in allowed:
        cause = f"'{key}' must be one of {', '.join(allowed)}, not {text!r}"
        raise BadScenario(values[key][0][0], cause)
    return text.upper()


def _read_course(lines: _Lines) -> list[tuple[int, list[Tile]]]:
    rows: list[tuple[int, list[Tile]]] = []
    for line, text in lines:
        if len(rows) == MAX_SIDE:
            raise BadScenario(line, f"a course may have at most {MAX_SIDE} rows")
        try:
            tiles = read_row(text)
        except BadTile as fault:
            raise BadScenario(line, str(fault)) from None
        if rows and len(tiles) != len(rows[0][1]):
            cause = f"this row has {len(tiles)} tiles, but the first has {len(rows[0][1])}"
            raise BadScenario(line, cause)
        rows.append((line, tiles))
    return rows


def _count_numbered(rows: list[tuple[int, list[Tile]]], code: str, word: str) -> int:
    """Return the number of starts or checkpoints, or raise `BadScenario`.

    They must be numbered from 1 without a gap, and each must be on a tile that a robot can stand
    on.
    """
    lines: dict[int, int] = {}
    for line, tile in ((line, tile) for line, tiles in rows for tile in tiles):
        for element in tile.find(code):
            number = int(element.parameter)
            if number in lines:
                raise BadScenario(line, f"{code}{number} is already on line {lines[number]}")
            if len(tile.find(code, "P")) > 1:
                raise BadScenario(line, f"{code}{number} shares its tile with a pit or a {word}")
            lines[number] = line
    if not lines:
        raise BadScenario(rows[0][0], f"the course has no {word}; add {code}1")
    if missing := set(range(1, max(lines))) - set(lines):
        cause = f"there is {code}{max(lines)}, but no {code}{min(missing)}"
        raise BadScenario(lines[max(lines)], cause)
    return len(lines)
