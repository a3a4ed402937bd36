"""Okey's empty stack. The program is fed useless tiles, so that it does not win first."""

from collections.abc import Callable, Sequence
from functools import partial

from games.contract import Step
from games.messages import Action, Message
from games.okey.messages import Discard, Draw
from games.okey.position import Position
from games.okey.tiles import Tile, is_joker
from workbench._game_adapters import GameAdapter
from workbench.drill import Drill

_ROUNDS_FOR_OWN_DRAW = 3  # a program that counts the tiles may never try the empty stack


def _use(hand: Sequence[Tile], tile: Tile) -> int:
    """With how many of the hand's tiles it could share a set or a run."""
    if is_joker(tile):
        return len(hand)
    number, colour = tile.split(":")
    return sum(
        abs(int(other) - int(number)) in (1, 2) if its_colour == colour else other == number
        for other, its_colour in (held.split(":") for held in hand)
    )


class EmptyStack(Drill[Position]):
    moves_for_rivals = is_long = minds_ending = True
    tries = 4
    _rounds_empty = 0

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        self._stack(best_on_top=False)
        pass_on()

    def move(self, seat: int) -> Action | None:
        state = self.state
        if seat != state.to_move:
            return None
        if state.must_discard:
            discards = self.practice_match.game_adapter.rules.legal_actions(state, seat)
            return min(discards, key=self._use_of_discard)
        self._stack(best_on_top=True)
        self._rounds_empty += not state.main and seat == self.rivals[0]
        is_stalling = not state.main and self._rounds_empty <= _ROUNDS_FOR_OWN_DRAW
        return Draw("exchange" if is_stalling else "main")

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if step.outcome and step.outcome.reason == "stack_empty":
            self.complete()

    def _stack(self, *, best_on_top: bool) -> None:
        self.state.main.sort(key=partial(_use, self.state.hand(self.me)), reverse=not best_on_top)

    def _use_of_discard(self, action: Action) -> int:
        assert isinstance(action, Discard) and action.tile
        return _use(self.state.hand(self.me), action.tile)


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
