"""This module splits the bytes of a class list into rows and cells."""

import csv
import re
from typing import NamedTuple

from shared._class_lists.headings import meaning_of
from shared._files.textfile import decode_text
from shared._names.name_keys import visible
from shared.errors import SetupError

_SEPARATORS = "\t;,"
ROWS_WITH_HEADINGS = 10  # The headings can be in one of the first rows, below a title.
# Cyrillic or Greek looks like this when it is read as Windows-1252.
_ANOTHER_ALPHABET = re.compile("[\xc0-\xff]{4}")
_SEPARATOR_LINE = re.compile(r'\A\s*"?sep=.*', re.IGNORECASE)
# A spreadsheet keeps the zeros of 007 if the cell is written as ="007".
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def read_rows(data: bytes, source: str) -> list[Row]:
    """Return the rows that are not empty. `source` is the file's name in an error message."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")) or "\0" in (
        text := decode_text(data, source)
    ):
        raise SetupError(f"{source}: is not text; save the list as CSV, or with one name a line.")
    lines = _SEPARATOR_LINE.sub("", text).split("\n")
    for number, line in enumerate(lines, 1):
        if (odd := _ANOTHER_ALPHABET.search(line)) and odd[0].encode("cp1252") in data:
            raise SetupError(
                f"{source}, line {number}: is in an unknown code page; save it as UTF-8."
            )
    try:
        separator = max(_SEPARATORS, key=lambda one: _fitness(lines, one))
        return _split(lines, separator, source)
    except csv.Error as error:
        raise SetupError(f"{source}: cannot be read as CSV ({error}).") from None


def _fitness(lines: list[str], separator: str) -> tuple[int, int, int]:
    """Rate a separator by the headings that it finds, and then by the lines that it splits."""
    filled = [line for line in lines if line.strip()]
    first = [_cells(line, separator) for line in filled[: 5 * ROWS_WITH_HEADINGS]]
    split = [cells for cells in first if len(cells) > 1]
    headings = [sum(meaning_of(cell) is not None for cell in cells) for cells in split]
    # A line such as `"a,b";"c"` also splits at its comma, but then quotes stay in its cells.
    stray_quotes = sum('"' in cell for cells in first for cell in cells)
    return max(headings, default=0), len(split), -stray_quotes


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _split(lines: list[str], separator: str, source: str) -> list[Row]:
    lines = [line + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, start = [], 0
    for cells in reader:
        own_lines = lines[start : reader.line_num]
        if any("\n" in cell for cell in cells) and not _has_closed_quotes(own_lines, separator):
            raise SetupError(f"{source}, line {start + 1}: a quote is not closed.")
        if len(cells) == 1 and _is_partly_quoted(own_lines[0].strip()):
            cells = own_lines
        row = Row(start + 1, [_cleaned(cell) for cell in cells])
        if any(visible(cell).strip(f'{_SEPARATORS}" ') for cell in row.cells):
            rows.append(row)
        start = reader.line_num
    return rows


def _has_closed_quotes(lines: list[str], separator: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _is_partly_quoted(line: str) -> bool:
    """Return true for a name such as `"Big" Al`, whose quotes are a part of it."""
    return line.count('"') == 2 and not line.rstrip(_SEPARATORS).endswith('"')


def _cleaned(cell: str) -> str:
    cell = cell.strip()
    formula = _TEXT_FORMULA.fullmatch(cell)
    return formula[1] if formula else cell if visible(cell) else ""
