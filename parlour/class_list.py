"""This module reads the names of a class from a text file, or from a spreadsheet's CSV file."""

import csv
import re
from pathlib import Path

from shared._files.textfile import read_text
from shared._names.name_keys import visible
from shared.errors import SetupError

_SEPARATORS = "\t;,"
_HEADINGS = ("player", "players", "login", "username", "nickname", "name", "names", "naam")
_ROWS_WITH_HEADING = 5  # The heading can be in one of the first rows, below a title.
# Cyrillic or Greek looks like this when it is read as Windows-1252.
_ANOTHER_ALPHABET = re.compile("[\xc0-\xff]{4}")

Line = tuple[int, str]


def read_class_list(path: Path) -> list[Line]:
    """Return each name with its line number, in the order of the file."""
    text = read_text(path)
    if "\0" in text:
        raise SetupError(f"{path}: is not text; save the list as CSV, or with one name a line.")
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if visible(line).strip(f'{_SEPARATORS}" ') and not line.lower().startswith("sep=")
    ]
    for number, line in lines:
        if line.count('"') % 2 and re.search(rf'(^|[{_SEPARATORS}]) *"', line):
            raise SetupError(
                f"{path}, line {number}: a quote is not closed; keep a row on one line."
            )
        if (odd := _ANOTHER_ALPHABET.search(line)) and odd[0].encode("cp1252") in path.read_bytes():
            raise SetupError(
                f"{path}, line {number}: is in an unknown code page; save it as UTF-8."
            )
    try:
        names = _from_table(path, lines) or [(n, _only_cell(path, n, line)) for n, line in lines]
    except csv.Error as error:
        raise SetupError(f"{path}: cannot be read as CSV ({error}).") from None
    if not names:
        raise SetupError(f"{path}: has no names; write one a line.")
    return names


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line.strip(" ")], delimiter=separator))]


def _from_table(path: Path, lines: list[Line]) -> list[Line] | None:
    for index, (number, line) in enumerate(lines[:_ROWS_WITH_HEADING]):
        separator = max(_SEPARATORS, key=line.count)
        headings = [visible(cell).casefold() for cell in _cells(line, separator)]
        if (heading := next((one for one in _HEADINGS if one in headings), None)) is None:
            continue
        rows = lines[index + 1 :]
        if not rows:
            raise SetupError(f"{path}, line {number}: there are no names under this heading.")
        if sum(map(bool, headings)) > 1:
            return [_in_column(path, row, separator, headings.index(heading)) for row in rows]
        if index:
            raise SetupError(
                f"{path}, line {number}: {heading!r} may be a heading or a name; "
                "make the first line `player`, with nothing but names under it."
            )
        return [(number, _only_cell(path, number, line)) for number, line in rows]
    return None


def _in_column(path: Path, row: Line, separator: str, column: int) -> Line:
    number, line = row
    name = "".join(_cells(line, separator)[column : column + 1])
    if not visible(name):
        raise SetupError(f"{path}, line {number}: column {column + 1} has no name.")
    return number, name


def _only_cell(path: Path, number: int, line: str) -> str:
    trimmed = line.strip().strip(_SEPARATORS)
    if len(trimmed) > 1 and trimmed[0] == trimmed[-1] == '"':
        cells = _cells(trimmed, max(_SEPARATORS, key=trimmed.count))
    else:
        cells = [trimmed, *(one for one in _SEPARATORS if one in trimmed)]
    if len(cells) > 1:
        raise SetupError(
            f"{path}, line {number}: has several columns; head that of the names with `player`, "
            "or put quotes around a name that holds a comma."
        )
    return cells[0].strip()
