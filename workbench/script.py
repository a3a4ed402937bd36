"""How a match can be steered. As it is, a script lets the match take its course."""

from collections.abc import Callable
from typing import Any, Generic

from games.contract import State, Step
from games.messages import Action, Message
from workbench._scripted_match import ScriptedMatch

Merit = Callable[[State, Step], float]


class Script(Generic[State]):
    """It may choose the rivals' moves, the dice, and what no client can see. It never tells a
    client anything itself, so all that is on the wire comes from the real rules.
    """

    moves_for_rivals = False  # then `move` plays, and the built-in bots only hold the seats
    practice_match: ScriptedMatch

    @property
    def state(self) -> State:
        state: State = self.practice_match.state
        return state

    def adjust(self, options: Any) -> None:
        """Changes the match's options before it starts."""

    def suits(self, opening: State) -> bool:
        """If not, another seed is tried."""
        return True

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        """A client's action has come. It waits until `pass_on` is called."""
        pass_on()

    def luck(self, seat: int, cause: Message) -> Merit[State] | None:
        """Loads the dice for one step: of its possible results, the one of most merit comes."""
        return None

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        """After each step, before anybody is told of it."""

    def move(self, seat: int) -> Action | None:
        """It is asked for each rival, again and again."""
        return None

    def has_seen_enough(self) -> bool:
        return False
