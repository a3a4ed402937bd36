"""A seat in a practice match records who sits there, and what that player did wrong."""

from dataclasses import dataclass, field

from workbench.contestant import Contestant
from workbench.faults import Fault
from workbench.tap import Tap

_KEPT_FAULTS = 200


@dataclass(eq=False)
class Seat:
    """A seat holds one player's connection, move times and faults for one match."""

    name: str
    tap: Tap
    contestant: Contestant | None  # This is None for a built-in bot.
    # The bot in a muted seat gets no more messages, so it does not move.
    is_muted: bool = False
    is_gone: bool = False
    # The match has been waiting for this seat's move since this time.
    due_since: float | None = None
    # This lists how long each of the player's moves took.
    seconds: list[float] = field(default_factory=list)
    # Illegal moves are left out once this list has `_KEPT_FAULTS` entries.
    faults: list[Fault] = field(default_factory=list)
    illegal_moves: int = 0

    @property
    def conn(self) -> int:
        return self.tap.connection.id

    @property
    def grave_fault(self) -> Fault | None:
        return next((fault for fault in self.faults if fault.is_grave), None)

    def add_fault(self, fault: Fault) -> None:
        self.illegal_moves += fault.kind == "illegal_move"
        if len(self.faults) < _KEPT_FAULTS or fault.kind != "illegal_move":
            self.faults.append(fault)
