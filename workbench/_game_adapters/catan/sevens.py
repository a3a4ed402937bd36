"""This module has the Catan drills for a roll of seven: discarding, and robbing no card."""

from games.catan import actions, events, goods, robber
from games.catan.legal import legal_actions
from games.catan.state import Catan, Player
from games.contract import Step
from games.messages import Action, Message
from workbench._game_adapters.catan.staging import Staged, is_seven


def _robbery_without_card(step: Step) -> events.RobberMoved | None:
    told = [event for _, event in step.events]
    if any(isinstance(event, events.Paid) for event in told):
        return None
    return next((event for event in told if isinstance(event, events.RobberMoved)), None)


class Discard(Staged):
    """In this drill the program collects cards, and must discard half of them at a seven."""

    def score_roll(self, after: Catan, roller: int) -> float:
        me = after.players[self.me]
        if is_seven(after):
            return 100 if me.status == "discard" and not self.has_begun else -100
        return goods.total(me.hand) - self.rivals_cards(after) / 100

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if self.state.players[self.me].status == "discard":
            self.complete()


class OwnEmptyRobbery(Staged):
    """In this drill the program moves the robber and gets no card.

    The dice give the rivals nothing, so their few cards are soon stolen.
    """

    def score_roll(self, after: Catan, roller: int) -> float:
        if roller == self.me and not self.has_begun:
            return is_seven(after)
        return super().score_roll(after, roller) - goods.total(after.players[self.me].hand) / 100

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if seat == self.me and _robbery_without_card(step):
            self.complete()


class RivalsEmptyRobbery(Staged):
    """In this drill the rivals move the robber and get no card.

    First a rival chooses a field where nobody has settled. Then a rival robs a player whose hand is
    empty.
    """

    _has_robbed_nobody = False

    def score_roll(self, after: Catan, roller: int) -> float:
        if roller != self.me and not self.is_complete:
            return is_seven(after)
        return super().score_roll(after, roller)

    def robber_move(self, player: Player) -> Action:
        if not self._has_robbed_nobody:
            return super().robber_move(player)
        hands = {other.id: goods.total(other.hand) for other in self.state.players}
        robberies = [
            (hands[move.victim], move)
            for move in legal_actions(self.state, player)
            if isinstance(move, actions.MoveRobber) and move.victim
        ]
        nowhere = actions.MoveRobber(robber.destinations(self.state.robber)[0])
        return min(robberies, key=lambda pair: pair[0], default=(0, nowhere))[1]

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if seat != self.me and (robbery := _robbery_without_card(step)):
            self.begin()
            if robbery.victim is None:
                self._has_robbed_nobody = True
            else:
                self.complete()
