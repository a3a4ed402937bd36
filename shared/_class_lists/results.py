"""These classes hold what the reader found in a class list, or what it has to ask."""

from dataclasses import dataclass

from shared.errors import SetupError


@dataclass(frozen=True)
class Column:
    number: int  # The first column has the number 1.
    heading: str  # This is empty if the column has none.
    first_values: list[str]
    choice: str  # The reader takes this column if it is given this text as `column`.

    @property
    def title(self) -> str:
        return f"column {self.number}" + (f" ({self.heading!r})" if self.heading else "")


@dataclass(frozen=True)
class Entry:
    line: int
    name: str
    other_cells: list[str]  # These are in the order of `ClassList.other_columns`.


@dataclass(frozen=True)
class SkippedRow:
    line: int
    text: str
    why: str


@dataclass(frozen=True)
class ClassList:
    column: Column
    why: str
    names: list[str]  # A team's name is here once, even if each of its members has a row.
    rows: list[Entry]
    other_columns: list[Column]
    skipped: list[SkippedRow]

    def names_with_lines(self) -> list[tuple[int, str]]:
        """Return each name after the number of the line on which it first appears."""
        if len(self.names) == len(self.rows):
            return [(row.line, row.name) for row in self.rows]
        first_lines = {row.name: row.line for row in reversed(self.rows)}
        return [(first_lines[name], name) for name in self.names]


class ColumnQuestion(SetupError):
    """The reader would have to guess, so the user has to choose one of the candidates."""

    def __init__(self, question: str, candidates: list[Column]) -> None:
        super().__init__(question)
        self.candidates = candidates
