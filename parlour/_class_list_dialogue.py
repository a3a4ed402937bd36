"""The commands read a class list with this module, which asks what is unclear and tells the rest.

`parlour tournament start` and `parlour teams` share it.
"""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parlour.remote import counted, printable
from shared.errors import SetupError

if TYPE_CHECKING:
    from shared._class_lists.results import ClassList, Column, ColumnQuestion

ColumnOption = Annotated[
    str, typer.Option("--column", help="The heading or number of the class list's names.")
]


def can_ask() -> bool:
    """Return true if a person can see a question and answer it."""
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


def read_and_report(path: Path, column: str, *, for_teams: bool = False) -> "ClassList":
    """Read the class list, and print which column was taken and which rows were skipped."""
    from shared._class_lists.reader import parse_class_list
    from shared._class_lists.results import ColumnQuestion
    from shared._files.textfile import read_bytes

    data = read_bytes(path)
    while True:
        try:
            found = parse_class_list(data, str(path), column, for_teams=for_teams)
            break
        except ColumnQuestion as question:
            column = _ask(question)
    print(printable(f"{path}: took {found.column.title}, because {found.why}."))
    more = ", ..." if len(found.names) > len(found.column.first_values) else ""
    print(f"  {counted(len(found.names), 'name')}: {_first_values(found.column)}{more}")
    for row in found.skipped:
        print(printable(f"  Skipped line {row.line}, because {row.why}: {row.text}"))
    return found


def _ask(question: "ColumnQuestion") -> str:
    candidates = question.candidates
    if not can_ask():
        flags = [f"  --column {printable(shlex.quote(one.choice))}" for one in candidates]
        width = max(map(len, flags))
        lines = [f"{f:{width}}  {_described(c)}" for f, c in zip(flags, candidates, strict=True)]
        raise SetupError("\n".join([printable(f"{question} Add one of these:"), *lines]))
    print(printable(str(question)))
    by_number = {str(number): one for number, one in enumerate(candidates, 1)}
    for number, candidate in by_number.items():
        print(f"  {number:>2}) {_described(candidate)}")
    while True:
        answer = typer.prompt(f"Which has the names? Type 1 to {len(candidates)}").strip()
        if answer in by_number:
            return by_number[answer].choice


def _described(column: "Column") -> str:
    heading = f"under {column.heading!r}" if column.heading else "without a heading"
    return f"{heading}: {_first_values(column) or 'nothing'}"


def _first_values(column: "Column") -> str:
    return ", ".join(map(repr, column.first_values))
