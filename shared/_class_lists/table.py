"""This module finds a class list's row of headings, and the rows that stand for no student."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from shared._class_lists.headings import heading_key, meaning_of
from shared._class_lists.results import Column, SkippedRow
from shared._class_lists.rows import ROWS_WITH_HEADINGS, Row

_FIRST_VALUES = 3
_MAX_SHOWN_CHARACTERS = 60
_POINTS_ROWS = {"pointspossible", "mogelijkepunten", "puntenmogelijk", "moglichepunkte"}
_POSTING_POLICIES = {"manualposting", "muted"}
_TEST_STUDENTS = {"studenttest", "teststudent", "testcursist", "cursisttest", "testteilnehmer"}
_TOTALS = {"total", "average", "totaal", "gemiddelde", "gesamt", "summe", "durchschnitt"}
_DIGIT_OR_AT = re.compile(r"[\d@]")


@dataclass
class Table:
    headings: list[str]  # This has a text for each column, which may be empty.
    rows: list[Row]
    heading_line: int = 0  # This is 0 if the list has no row of headings.
    system: str = ""  # This is the course system that wrote the file, if the headings tell.
    skipped: list[SkippedRow] = field(default_factory=list)

    @cached_property
    def keys(self) -> list[str]:
        return [heading_key(heading) for heading in self.headings]

    @cached_property
    def used_columns(self) -> list[int]:
        """Return the indexes of the columns that have any value."""
        return sorted({index for row in self.rows for index, cell in enumerate(row.cells) if cell})

    def values(self, index: int) -> list[str]:
        return [cell for row in self.rows if (cell := row.cell(index))]

    def column(self, index: int) -> Column:
        heading = self.headings[index] if index < len(self.headings) else ""
        is_clear = heading_key(heading) and self.keys.count(self.keys[index]) == 1
        is_typable = heading.isascii() and not heading.isdecimal()
        choice = heading if is_clear and is_typable else str(index + 1)
        first = [shortened(value) for value in self.values(index)[:_FIRST_VALUES]]
        return Column(index + 1, heading, first, choice)


def shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _MAX_SHOWN_CHARACTERS else f"{text[:_MAX_SHOWN_CHARACTERS]}..."


def skipped_row(row: Row, why: str) -> SkippedRow:
    return SkippedRow(row.line, shortened(", ".join(row.filled)), why)


def find_headings(rows: list[Row]) -> int | None:
    """Return the index of the row with the most headings that we know, or None if none has any."""
    first = range(min(len(rows), ROWS_WITH_HEADINGS))
    ratings = [(_count_headings(rows, index), len(rows[index].filled) > 1) for index in first]
    best = max(first, key=ratings.__getitem__)
    return best if ratings[best][0] else None


def _count_headings(rows: list[Row], index: int) -> int:
    # A word such as `Student` is a value, and no heading, if other rows have it in that column.
    others = [row for row in rows[: 5 * ROWS_WITH_HEADINGS] if row.cells != rows[index].cells]
    return sum(
        meaning_of(cell) is not None and all(row.cell(column) != cell for row in others)
        for column, cell in enumerate(rows[index].cells)
    )


def has_unknown_headings(rows: list[Row]) -> bool:
    """Return true if a column has numbers or e-mail addresses in every row except the first."""
    return len(rows) > 1 and any(
        not _DIGIT_OR_AT.search(cell) and all(_DIGIT_OR_AT.search(row.cell(i)) for row in rows[1:])
        for i, cell in enumerate(rows[0].cells)
        if cell
    )


def table_under(rows: list[Row], heading_index: int | None) -> Table:
    """Return the table that has its headings in this row, or a table without headings."""
    if heading_index is None:
        return Table([], rows)
    head = rows[heading_index]
    table = Table([" ".join(cell.split()) for cell in head.cells], [], head.line)
    table.system = _system_of(set(table.keys), rows[heading_index + 1 :])
    table.skipped = [skipped_row(row, "it is above the headings") for row in rows[:heading_index]]
    for row in rows[heading_index + 1 :]:
        if table.system == "Brightspace":
            row = Row(row.line, [cell.removeprefix("#") for cell in row.cells])
        if why := _why_no_student(table, head, row):
            table.skipped.append(skipped_row(row, why))
        else:
            table.rows.append(row)
    if _ends_with_note(table):
        table.skipped.append(skipped_row(table.rows.pop(), "it is a note below the table"))
    return table


def _system_of(keys: set[str], rows: list[Row]) -> str:
    if {"name", "login", "token"} <= keys:
        return "Parlour"
    if "githubusername" in keys and keys & {"identifier", "rosteridentifier"}:
        return "GitHub Classroom"
    ends_in_hash = rows and all(row.filled[-1] == "#" for row in rows)
    if keys & {"orgdefinedid", "endoflineindicator"} or ends_in_hash:
        return "Brightspace"
    has_points_row = any(
        heading_key(cell) in _POINTS_ROWS for row in rows[:3] for cell in row.cells
    )
    if has_points_row or keys & {"sisloginid", "sisuserid", "canvasuserid"}:
        return "Canvas"
    return ""


def _why_no_student(table: Table, head: Row, row: Row) -> str:
    if row.filled == head.filled:
        return "it repeats the headings"
    if not row.filled:
        return "it is empty"
    keys = {heading_key(cell) for cell in row.filled} if table.system else set()
    if table.system == "Canvas":
        if keys & _POINTS_ROWS or all(key in _POSTING_POLICIES for key in keys):
            return "it describes Canvas's assignments"
        if keys & _TEST_STUDENTS:
            return "it is Canvas's test student"
    if table.system == "Brightspace" and keys & {"zzdemo", "zzstudent"}:
        return "it is Brightspace's demo student"
    first, *others = row.filled
    is_total = heading_key(first) in _TOTALS and not any(map(str.isalpha, "".join(others)))
    return "it is a total" if is_total and len(head.filled) > 1 else ""


def _ends_with_note(table: Table) -> bool:
    """Return true if the last row is a line such as `Exported on 3 May`, unlike all other rows."""
    if len(table.rows) < 3:
        return False
    *students, last = table.rows
    is_note = len(last.filled) == 1 and (" " in last.cell(0) or not heading_key(last.filled[0]))
    return is_note and all(len(row.filled) > 1 and " " not in row.cell(0) for row in students)
