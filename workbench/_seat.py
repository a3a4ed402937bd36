"""A seat in a practice match records who sits there, and what that player did wrong."""

from dataclasses import dataclass, field

from workbench.contestant import Contestant
from workbench.faults import Fault
from workbench.tap import Tap

_KEPT_FAULTS = 200


@dataclass(eq=False)
class Seat:
    name: str
    tap: Tap
    contestant: Contestant | None  # None for a built-in bot
    is_muted: bool = False  # its bot is told nothing more
    is_gone: bool = False
    due_since: float | None = None
    seconds: list[float] = field(default_factory=list)  # that each of its moves took
    faults: list[Fault] = field(default_factory=list)  # the first of them
    illegal_moves: int = 0

    @property
    def conn(self) -> int:
        return self.tap.connection.id

    @property
    def grave_fault(self) -> Fault | None:
        return next((fault for fault in self.faults if fault.is_grave), None)

    def blame(self, fault: Fault) -> None:
        self.illegal_moves += fault.kind == "illegal_move"
        if len(self.faults) < _KEPT_FAULTS or fault.kind != "illegal_move":
            self.faults.append(fault)
