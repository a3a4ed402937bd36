"""These protocols say what a script may use of the match that it steers.

`PracticeMatch` and `GameAdapter` explain each member. A script cannot import those two classes,
because they import the scripts.
"""

import random
from collections.abc import Callable
from typing import Any, Protocol

from games.contract import Rules
from games.messages import Message
from workbench._seat import Seat


class ScriptedGame(Protocol):
    rules: Rules[Any, Any]

    def adjust(self, options: Any) -> None: ...

    def is_in_seat_order(self, opening: Any) -> bool: ...


class ScriptedMatch(Protocol):
    seats: list[Seat]
    clock_s: float
    chance: random.Random
    state: Any
    is_over: bool
    ended_at: float
    timed_out: list[int]

    @property
    def game_adapter(self) -> ScriptedGame: ...

    def is_due(self, seat: int) -> bool: ...

    def send_as(self, seat: int, message: Message) -> None: ...

    def let_time_out(self, seat: int, then: Callable[[], None]) -> None: ...
