"""These functions choose the column that has the names, or raise the question which one it is."""

import re
from dataclasses import replace

from shared._class_lists.headings import Meaning, heading_key, heading_words, meaning_of
from shared._class_lists.results import Column, ColumnQuestion
from shared._class_lists.rows import ROWS_WITH_HEADINGS, Row
from shared._class_lists.table import Table, find_headings, has_unknown_headings, table_under

_MAX_CANDIDATES = 30
# If a list has several columns of one meaning, the first of these headings is taken.
_PREFERRED = ("player", "players", "login", "username", "nickname", "name", "names", "naam")
_WHAT_IT_HOLDS = {
    Meaning.PLAYER: "players",
    Meaning.TEAM: "teams",
    Meaning.LOGIN: "logins",
    Meaning.NAME: "names",
}


def find_table(rows: list[Row], source: str, wanted: str) -> Table:
    """Return the rows as a table. `wanted` is the heading or number that the user gave, if any."""
    index = find_headings(rows)
    is_one_column = all(len(row.filled) == 1 for row in rows)
    if wanted and not wanted.isdecimal():
        first = rows[:ROWS_WITH_HEADINGS]
        having = [i for i, row in enumerate(first) if _matching(row.cells, wanted)]
        if having:
            return table_under(rows, index if index in having else having[0])
    if not is_one_column:
        if index is not None and len(rows[index].filled) == 1 and index > 0:
            index = None
        return table_under(rows, 0 if index is None and has_unknown_headings(rows) else index)
    # A word such as `Klas` or `Token` can be a name, so it is a heading only above numbers.
    if index == 0 and (
        meaning_of(rows[0].filled[0]) is not Meaning.OTHER or has_unknown_headings(rows)
    ):
        return table_under(rows, 0)
    if index is None and _may_be_heading([row.filled[0] for row in rows]):
        index = 0
    if index is None or wanted.isdecimal():
        return table_under(rows, None)
    with_heading, without = table_under(rows, index), table_under(rows, None)
    column, text = without.used_columns[0], rows[index].filled[0]
    below = with_heading.column(column).first_values
    raise ColumnQuestion(
        f"{source}, line {rows[index].line}: {text.casefold()!r} may be a heading or a name.",
        [Column(column + 1, text, below, text), without.column(column)],
    )


def _may_be_heading(values: list[str]) -> bool:
    """Return true if the first of these values is unlike the others, as a heading would be."""
    first, others = values[0], values[1:]
    if not others:
        return False
    if first.endswith(":") or first.startswith("#") > any(one.startswith("#") for one in others):
        return True
    if heading_words(first) - {word for one in others for word in heading_words(one)}:
        return True
    if not first[0].isupper() or any(one != one.lower() for one in others):
        return False
    are_numbered = all(re.search(r"\d", one) for one in others) and not re.search(r"\d", first)
    return len(others) >= (2 if are_numbered else 5)


def _matching(headings: list[str], wanted: str) -> list[int]:
    exact = [i for i, heading in enumerate(headings) if heading == wanted]
    key = heading_key(wanted)
    return exact or [i for i, heading in enumerate(headings) if key and heading_key(heading) == key]


def choose_column(table: Table, source: str, wanted: str, for_teams: bool) -> tuple[int, str]:
    """Return the index of the column with the names, and the reason why it is that one."""
    if wanted:
        return _wanted_column(table, source, wanted), "you chose it"
    if len(table.used_columns) == 1 and sum(map(bool, table.headings)) <= 1:
        return table.used_columns[0], "it is the only column"
    if table.system == "Parlour":
        return table.keys.index("name"), "this is a sheet of teams, whose logins are secret"
    if sum(map(bool, table.headings)) <= 1:
        line = next((row for row in table.rows if len(row.filled) > 1), table.rows[0]).line
        problem = (
            f"{source}, line {line}: has several columns, and no headings that say which has the "
            "names. If a name holds a comma, put quotes around it."
        )
        question = _question(problem, table, table.used_columns)
        if not table.headings:
            question.candidates += _with_first_row_as_headings(table)
        raise question
    meanings = [meaning_of(heading) for heading in table.headings]
    having = {
        meaning: [index for index, one in enumerate(meanings) if one is meaning]
        for meaning in Meaning
    }
    order = [Meaning.PLAYER, Meaning.LOGIN, Meaning.NAME, Meaning.TEAM]
    if having[Meaning.FIRST_NAME] or having[Meaning.LAST_NAME]:
        order.remove(Meaning.NAME)  # Beside `Vorname`, the heading `Name` means the surname.
    best = next((meaning for meaning in order if having[meaning]), None)
    if best is None:
        problem = f"{source}: no heading says which column has the players' names or logins."
        raise _question(problem, table, table.used_columns)
    preferred = next((key for key in _PREFERRED for i in having[best] if table.keys[i] == key), "")
    found = [index for index in having[best] if not preferred or table.keys[index] == preferred]
    if for_teams and best is not Meaning.TEAM:
        found += having[Meaning.TEAM]
    if len({tuple(table.values(index)) for index in found}) > 1:
        raise _question(f"{source}: several columns could have the names.", table, sorted(found))
    if found[0] not in table.used_columns:
        problem = f"{source}: {table.column(found[0]).title} is empty."
        raise _question(problem, table, table.used_columns)
    writer = table.system or "the heading"
    return found[0], f"{writer} says that it has the {_WHAT_IT_HOLDS[best]}"


def _with_first_row_as_headings(table: Table) -> list[Column]:
    """Return the further candidates for the case that the first row has unknown headings."""
    headed = table_under(table.rows, 0)
    return [
        replace(headed.column(index), choice=heading)
        for index, heading in enumerate(headed.headings[:_MAX_CANDIDATES])
        if any(map(str.isalpha, heading))
        and index in headed.used_columns
        and heading not in headed.values(index)
    ]


def _wanted_column(table: Table, source: str, wanted: str) -> int:
    is_number = wanted.isdecimal() and len(wanted) < 10
    found = [int(wanted) - 1] if is_number else _matching(table.headings, wanted)
    if len(found) > 1:
        raise _question(f"{source}: several columns have the heading {wanted!r}.", table, found)
    if not found or found[0] not in table.used_columns:
        problem = f"{source}: has no column {wanted!r} with names in it."
        raise _question(problem, table, table.used_columns)
    return found[0]


def _question(problem: str, table: Table, indexes: list[int]) -> ColumnQuestion:
    return ColumnQuestion(problem, [table.column(index) for index in indexes[:_MAX_CANDIDATES]])
