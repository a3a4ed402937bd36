"""This module has the Catan drill for trade offers."""

from time import monotonic

from games.catan import actions, goods
from games.catan.goods import RESOURCES
from games.catan.state import Catan, Player
from games.contract import Step
from games.messages import Action, Message
from workbench._game_adapters.catan.staging import Staged, is_seven

# A rival waits this long for the program's answer, but at most that share of the clock.
_ANSWER_TIMEOUT_S = 1.5
_ANSWER_SHARE_OF_CLOCK = 0.25


class RivalsOffers(Staged):
    """In this drill the rivals make one offer that the program can pay for, and one it cannot."""

    # For each offer so far, this says whether the program had the card that was asked for.
    _made: frozenset[bool] = frozenset()
    _made_at = 0.0

    def score_roll(self, after: Catan, roller: int) -> float:
        return -100 * is_seven(after) + bool(after.players[self.me].hand)

    def turn(self, player: Player) -> Action | None:
        me = self.state.players[self.me]
        for offer in self.state.offers:
            if offer.answers.get(me.id) and goods.covers(me.hand, offer.get):
                return actions.ConcludeTrade(offer.id, me.id)
            if me.id not in offer.answers:
                timeout_s = min(
                    _ANSWER_TIMEOUT_S, _ANSWER_SHARE_OF_CLOCK * self.practice_match.clock_s
                )
                if monotonic() - self._made_at < timeout_s:
                    return None
                self.remark = "It leaves offers unanswered, which keeps its rivals waiting."
            return actions.CancelOffer(offer.id)
        for wanted in RESOURCES:
            given = next((resource for resource in player.hand if resource != wanted), None)
            if given and (wanted in me.hand) not in self._made:
                self._made, self._made_at = self._made | {wanted in me.hand}, monotonic()
                return actions.MakeOffer({given: 1}, {wanted: 1})
        return actions.EndTurn()

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if self._made:
            self.begin()
        if len(self._made) == 2 and not self.state.offers:
            self.complete()
