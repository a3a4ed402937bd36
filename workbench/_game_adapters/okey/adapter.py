"""This module has the Okey drill, in which the main stack runs out of tiles."""

from collections.abc import Callable, Sequence
from functools import partial

from games.contract import Step
from games.messages import Action, Message
from games.okey.messages import Discard, Draw
from games.okey.position import Position
from games.okey.tiles import Tile, is_joker
from workbench._game_adapters import GameAdapter
from workbench.drill import Drill

# The rivals leave the empty stack to the program for this many rounds. Then they draw from it,
# because a program that counts the tiles may never try.
_ROUNDS_FOR_OWN_DRAW = 3


def _usefulness(hand: Sequence[Tile], tile: Tile) -> int:
    """Return how many tiles of the hand could share a set or a run with `tile`."""
    if is_joker(tile):
        return len(hand)
    number, colour = tile.split(":")
    return sum(
        abs(int(other) - int(number)) in (1, 2) if its_colour == colour else other == number
        for other, its_colour in (held.split(":") for held in hand)
    )


class EmptyStack(Drill[Position]):
    """In this drill the program gets useless tiles, so that nobody wins before the stack ends."""

    moves_for_rivals = is_long = checks_ending = True
    tries = 4
    _rounds_empty = 0

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        self._sort_stack(best_on_top=False)
        pass_on()

    def move(self, seat: int) -> Action | None:
        state = self.state
        if seat != state.to_move:
            return None
        if state.must_discard:
            discards = self.practice_match.game_adapter.rules.legal_actions(state, seat)
            return min(discards, key=self._usefulness_of_discard)
        self._sort_stack(best_on_top=True)
        self._rounds_empty += not state.main and seat == self.rivals[0]
        is_stalling = not state.main and self._rounds_empty <= _ROUNDS_FOR_OWN_DRAW
        return Draw("exchange" if is_stalling else "main")

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if step.outcome and step.outcome.reason == "stack_empty":
            self.complete()

    def _sort_stack(self, *, best_on_top: bool) -> None:
        """Sort the main stack by how useful its tiles are to the program."""
        self.state.main.sort(
            key=partial(_usefulness, self.state.hand(self.me)), reverse=not best_on_top
        )

    def _usefulness_of_discard(self, action: Action) -> int:
        assert isinstance(action, Discard) and action.tile
        return _usefulness(self.state.hand(self.me), action.tile)


class OkeyAdapter(GameAdapter[Position]):
    short_match = 20

    def is_in_seat_order(self, opening: Position) -> bool:
        return opening.to_move == 0

    def drills(self) -> Sequence[Drill[Position]]:
        return [
            EmptyStack(
                "empty-stack",
                "draws from the empty main stack",
                'The main stack was empty. `DRAW m` then gets `+DRAW "%"`, which is no tile, and '
                "`EMPT` ends the game as a draw.",
            )
        ]
