"""This module reads the names from a class list."""

import re
from dataclasses import replace

from shared._class_lists.choosing import choose_column, find_table
from shared._class_lists.headings import Meaning, heading_words, meaning_of
from shared._class_lists.results import ClassList, Entry
from shared._class_lists.rows import Row, read_rows
from shared._class_lists.table import Table, skipped_row
from shared.errors import SetupError

_MAX_ROWS = 20_000
_MAX_COLUMNS = 1000
_MAX_CELLS = 1_000_000
# A spreadsheet writes these in place of a failed formula, or of a long student number.
_DAMAGED = re.compile(r"#(N/A|NV|N/B|[A-Z/0]+[!?])|\d[.,]\d+E\+\d+")
_EMAIL_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")


def parse_class_list(
    data: bytes, source: str, column: str = "", *, for_teams: bool = False
) -> ClassList:
    """Return the names in a file's bytes. `source` is the file's name in an error message.

    `column` is a heading or a column's number. If it is needed and missing, this raises a
    `ColumnQuestion`. Any other fault of the file raises a `SetupError`.
    """
    rows = read_rows(data, source)
    if not rows:
        raise SetupError(f"{source}: has no names; write one a line.")
    width = max(len(row.cells) for row in rows)
    if len(rows) > _MAX_ROWS or width > _MAX_COLUMNS or len(rows) * width > _MAX_CELLS:
        raise SetupError(f"{source}: is too large, with {len(rows):,} rows of {width:,} columns.")
    column = column.strip()
    table = find_table(rows, source, column)
    if not table.rows:
        place = f"{source}, line {table.heading_line}"
        raise SetupError(f"{place}: there are no names under this heading.")
    index, why = choose_column(table, source, column, for_teams)
    heading = table.column(index).heading
    words = {meaning_of(word) for word in heading_words(heading)} | {meaning_of(heading)}
    has_teams = bool(words & {Meaning.TEAM, Meaning.GROUP})
    # Course systems leave a login empty, but in a teacher's own list that is likely a mistake.
    may_skip = bool(column or table.system or has_teams)
    others = [other for other in table.used_columns if other != index]
    if table.system == "Parlour":  # A new sheet must not repeat the secrets of an old one.
        others = [i for i in others if table.column(i).heading not in ("login", "token")]
    entries, skipped = [], list(table.skipped)
    for row in table.rows:
        if may_skip and not row.cell(index):
            skipped.append(skipped_row(row, f"it has nothing in column {index + 1}"))
        elif fault := _fault_of(table, row, index):
            raise SetupError(f"{source}, line {row.line}: {fault}.")
        else:
            entries.append(Entry(row.line, row.cell(index), [row.cell(i) for i in others]))
    if for_teams and all(_EMAIL_ADDRESS.fullmatch(entry.name) for entry in entries):
        why += "; a team's name is the part before the @"
        others.append(index)
        entries = [Entry(e.line, e.name.split("@")[0], [*e.other_cells, e.name]) for e in entries]
    names = [entry.name for entry in entries]
    if has_teams and len(set(names)) < len(names):
        why += "; rows with the same name are one team"
        names = list(dict.fromkeys(names))
    taken = table.column(index)
    return ClassList(
        column=replace(taken, first_values=names[: len(taken.first_values)]),
        why=why,
        names=names,
        rows=entries,
        other_columns=[table.column(other) for other in others],
        skipped=sorted(skipped, key=lambda row: row.line),
    )


def _fault_of(table: Table, row: Row, index: int) -> str | None:
    name = row.cell(index)
    if not name:
        return f"column {index + 1} has no name"
    if "\n" in name:
        return "a quote is not closed on this line, so the name has a line break"
    if _DAMAGED.fullmatch(name):
        return f"a spreadsheet has written {name!r} in place of the name"
    has_shifted = table.headings and any(row.cells[len(table.headings) :])
    if has_shifted and (index > 0 or meaning_of(table.headings[0]) in (Meaning.NAME, None)):
        return "has more cells than there are headings; put quotes around a cell with a comma"
    return None
