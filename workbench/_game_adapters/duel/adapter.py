"""This module has the drills for every game of two players in which an illegal move loses."""

from collections.abc import Callable, Sequence

from games.contract import Step
from games.duel import Duel, Forfeit, Place
from games.messages import Action, Message
from workbench._game_adapters import GameAdapter
from workbench.drill import Drill

_OFF_THE_BOARD = -1  # A client that has found no move typically sends this.


class RivalBlunders(Drill[Duel]):
    """In this drill the rival makes an illegal move."""

    checks_ending, tries = True, 3

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        [rival] = self.rivals
        if self.practice_match.seats[rival].is_muted:
            self.complete()
        elif self.moves >= 2 and step.outcome is None and self.practice_match.is_due(rival):
            self.practice_match.seats[rival].is_muted = True
            self.practice_match.send_as(rival, Place(_OFF_THE_BOARD, str(_OFF_THE_BOARD)))


class CrossedMove(Drill[Duel]):
    """In this drill the rival gives up while the program's move is on its way to the server."""

    checks_ending, tries = True, 3

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        if seat == self.me and self.moves and not self.has_begun:
            self.complete()
            self.practice_match.send_as(self.rivals[0], Forfeit())
        pass_on()


class DuelAdapter(GameAdapter[Duel]):
    def drills(self) -> Sequence[Drill[Duel]]:
        return [
            RivalBlunders(
                "opponent-blunders",
                "goes on when an opponent's move is illegal",
                "The server reports an illegal move too, with DETAILS set, and it may be outside "
                "the board or not a number. Apply a move only if DETAILS is empty.",
            ),
            CrossedMove(
                "error-reply",
                "goes on after an ERR",
                "The opponent gave up while its move was on the way, so that move got an ERR. "
                "That is nobody's fault: log an ERR, and read on.",
            ),
        ]
