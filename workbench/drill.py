"""A drill: one situation that a client must survive, and what to tell a student whose does not."""

from dataclasses import dataclass
from time import monotonic
from typing import Any, ClassVar, Generic

from games.contract import State
from workbench.faults import Fault
from workbench.script import Script
from workbench.tap import Cutting

_FEWEST_MOVES = 5  # of a slow program


@dataclass
class Drill(Script[State], Generic[State]):
    """Each match gets a copy of it, with `me` set to the program's seat."""

    name: str
    about: str  # what happens in it
    advice: str  # the likely cause of a failure once that has happened

    cutting: ClassVar[Cutting] = "as_written"
    tries: ClassVar[int] = 1  # matches in which to bring the situation about
    is_long: ClassVar[bool] = False  # it needs more than the game's short match
    needs_odd_names: ClassVar[bool] = False
    moves_after: ClassVar[int | None] = None  # by the program, to pass; None is the whole match
    enough_s: ClassVar[float] = 20  # a slow program passes after this long without a fault
    minds_ending: ClassVar[bool] = False  # the program must survive it, and play on if it can
    needs_second_match: ClassVar[bool] = False
    is_at_once: ClassVar[bool] = False  # its situation is there from the first byte

    def __post_init__(self) -> None:
        self.me = 0
        self.remark = ""  # for a program that passes
        self.has_begun = self.is_at_once
        self._complete_at: tuple[float, int] | None = None

    @property
    def fixed_seat(self) -> int | None:
        """Without one, the program gets a seat in which it has done well."""
        return None

    @property
    def telltale(self) -> str:
        """What picks out the lines that matter, where the situation begins with a great many."""
        return ""

    @property
    def moves(self) -> int:
        return len(self.practice_match.seats[self.me].seconds)

    @property
    def rivals(self) -> list[int]:
        """In order of seats, from the one after the program's."""
        size = len(self.practice_match.seats)
        return [(self.me + step) % size for step in range(1, size)]

    @property
    def is_complete(self) -> bool:
        return self.is_at_once or self._complete_at is not None

    def begin(self) -> None:
        """From here on, a failure is put down to the situation."""
        if not self.has_begun and (program := self.practice_match.seats[self.me].contestant):
            program.log.mark(self.telltale)
        self.has_begun = True

    def complete(self) -> None:
        """The whole situation has come about."""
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
