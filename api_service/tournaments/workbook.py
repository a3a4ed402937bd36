"""This module exports a tournament as an Excel workbook.

Unlike CSV, a workbook says which cells are text and which are numbers.
"""

import io
from typing import Any

from api_service.tournaments.schemas import Tournament
from api_service.tournaments.sheets import Row, Sheet, rows_of

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_TITLES: dict[Sheet, str] = {
    "standings": "Standings",
    "cross-table": "Cross table",
    "matches": "Matches",
}
_MAX_COLUMN_WIDTH = 60  # The width is in characters.
# A spreadsheet shows larger numbers rounded. Match ids are larger, so they are written as text.
_MAX_EXACT = 10**11


def as_workbook(tournament: Tournament) -> bytes:
    from xlsxwriter import Workbook  # The import is here because few servers ever need it.

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        # With this format, a cell stays text when it is edited.
        text = book.add_format({"num_format": "@"})
        head = book.add_format({"num_format": "@", "bold": True, "bottom": 1})
        for name, title in _TITLES.items():
            sheet, rows = book.add_worksheet(title), list(rows_of(tournament, name))
            for number, row in enumerate(rows):
                _write_row(sheet, number, row, text if number else head)
            for column, cells in enumerate(zip(*rows, strict=True)):
                longest = max(len(_shown(cell)) for cell in cells)
                sheet.set_column(column, column, min(longest, _MAX_COLUMN_WIDTH) + 2)
            sheet.freeze_panes(1, int(name == "cross-table"))
    return file.getvalue()


def _write_row(sheet: Any, number: int, row: Row, text: Any) -> None:
    for column, cell in enumerate(row):
        if isinstance(cell, str) or (cell is not None and cell >= _MAX_EXACT):
            sheet.write_string(number, column, str(cell), text)
        elif cell is not None:
            sheet.write_number(number, column, cell)


def _shown(cell: str | float | None) -> str:
    return f"{cell:.4g}" if isinstance(cell, float) else str(cell or "")
