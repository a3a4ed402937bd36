"""This module has the base class of drills.

A drill is a test match for `parlour check`. It creates one situation that a client must survive,
and it has advice for a student whose client fails.
"""

from dataclasses import dataclass
from time import monotonic
from typing import Any, ClassVar, Generic

from games.contract import State
from workbench.faults import Fault
from workbench.script import Script
from workbench.tap import Cutting

_FEWEST_MOVES = 5  # Even a slow program must make this many moves to pass.


@dataclass
class Drill(Script[State], Generic[State]):
    """A drill steers a match into one situation.

    Each match gets its own copy of the drill, in which `me` is the seat of the student's program.
    """

    name: str
    about: str  # This says what the program does in the drill, in words that can follow "It".
    advice: str  # This is the likely cause if the program fails after the situation has begun.

    # This says how the server's output is cut into pieces.
    cutting: ClassVar[Cutting] = "as_written"
    tries: ClassVar[int] = 1  # The drill may use this many matches to create its situation.
    # A long drill plays without the move limit `GameAdapter.short_match`.
    is_long: ClassVar[bool] = False
    needs_odd_names: ClassVar[bool] = False
    # The program passes after this many moves that follow the situation. With None, it must play
    # the whole match.
    moves_after: ClassVar[int | None] = None
    enough_s: ClassVar[float] = 20  # A slow program passes after this long without a fault.
    # If this is true, the program must survive the end of the match. It must also play another
    # match, if it is known to be able to.
    checks_ending: ClassVar[bool] = False
    needs_second_match: ClassVar[bool] = False
    # If this is true, the situation exists from the first byte of the connection.
    begins_at_once: ClassVar[bool] = False

    def __post_init__(self) -> None:
        self.me = 0
        self.remark = ""  # This text is shown if the program passes.
        self.has_begun = self.begins_at_once
        self._complete_at: tuple[float, int] | None = None

    @property
    def fixed_seat(self) -> int | None:
        """Return the seat that the program must have, or None for a seat where it has passed."""
        return None

    @property
    def marker_text(self) -> str:
        """Return a text that the important lines contain, if the situation begins with many."""
        return ""

    @property
    def moves(self) -> int:
        """Return how many moves the program has made in this match."""
        return len(self.practice_match.seats[self.me].seconds)

    @property
    def rivals(self) -> list[int]:
        """Return the other players' seats in order, beginning after the program's seat."""
        size = len(self.practice_match.seats)
        return [(self.me + step) % size for step in range(1, size)]

    @property
    def is_complete(self) -> bool:
        return self.begins_at_once or self._complete_at is not None

    def begin(self) -> None:
        """Note that the situation has begun. It counts as the cause of any later failure."""
        if not self.has_begun and (program := self.practice_match.seats[self.me].contestant):
            program.log.mark(self.marker_text)
        self.has_begun = True

    def complete(self) -> None:
        """Note that the whole situation has happened."""
        self.begin()
        self._complete_at = self._complete_at or (monotonic(), self.moves)

    def adjust(self, options: Any) -> None:
        self.practice_match.game_adapter.adjust(options)

    def advice_on(self, fault: Fault) -> str:
        return self.advice if self.has_begun else ""

    def has_seen_enough(self) -> bool:
        seat = self.practice_match.seats[self.me]
        if seat.grave_fault or seat.is_gone:
            return True
        if not self.is_complete:
            return False
        self.complete()
        assert self._complete_at
        since, moves_then = self._complete_at
        if self.moves_after is not None and self.moves - moves_then >= self.moves_after:
            return True
        return self.moves - moves_then >= _FEWEST_MOVES and monotonic() - since > self.enough_s
