"""This module has the base class of scripts, which steer a practice match."""

from collections.abc import Callable
from typing import Any, Generic

from games.contract import State, Step
from games.messages import Action, Message
from workbench._scripted_match import ScriptedMatch

# A scorer rates the result of a step. The script prefers results with higher scores.
_Scorer = Callable[[State, Step], float]


class Script(Generic[State]):
    """A script may choose the rivals' moves, the dice, and anything that no client can see.

    The rivals are the opponents of the client that is being tested. A script never sends anything
    to a client itself, so every message comes from the real rules. This base class changes nothing
    in a match.
    """

    # If this is true, `move` chooses the rivals' moves, and the built-in bots only fill the seats.
    moves_for_rivals = False
    practice_match: ScriptedMatch

    @property
    def state(self) -> State:
        state: State = self.practice_match.state
        return state

    def adjust(self, options: Any) -> None:
        """Change the match's options before it starts."""

    def suits(self, opening: State) -> bool:
        """Return whether this starting position is usable. If not, another seed is tried."""
        return True

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        """Handle a client's action. The rules get it only when `pass_on` is called."""
        pass_on()

    def dice_scorer(self, seat: int, cause: Message) -> _Scorer[State] | None:
        """Return a function that scores the random results of this step, or None for fair dice.

        Many results are tried, and the one with the highest score happens.
        """
        return None

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        """Look at the result of each step, before any player is told of it."""

    def move(self, seat: int) -> Action | None:
        """Return the next action of the rival in that seat, or None if it has none yet.

        This method is called again and again for each rival.
        """
        return None

    def has_seen_enough(self) -> bool:
        """Return whether the match can be stopped before its end."""
        return False
