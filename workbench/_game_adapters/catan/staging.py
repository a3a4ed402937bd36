"""This module has the base class of Catan's drills, which controls the rivals and the dice."""

from games.catan import actions, robber
from games.catan.legal import legal_actions
from games.catan.placement import sites
from games.catan.state import Catan, CatanOptions, Player
from games.contract import Step
from games.messages import Action, Message
from workbench.drill import Drill
from workbench.script import _Scorer

_MOST_TURNS = 80


class Staged(Drill[Catan]):
    """In these drills the rivals do only what they must, and the drill chooses the dice."""

    moves_for_rivals = is_long = True
    moves_after, tries = 4, 3

    def score_roll(self, after: Catan, roller: int) -> float:
        """Score the state after a roll. By default, avoid sevens and give the rivals little."""
        return -100 * is_seven(after) - self.rivals_cards(after)

    def score_site(self, player: Player, vertex: str) -> float:
        """Score a place for a rival's starting settlement.

        The first settlement is inland, as bots expect, but touches few different numbers. The
        second is on the coast, so that the rival starts with only one card.
        """
        numbers, land = self.state.island.numbers, sum(map(str.isupper, vertex))
        built = [site for rival in self.rivals for site in self.state.players[rival].settlements]
        paying = {numbers.get(field) for field in "".join([*built, vertex])}
        return 10 * (-land if player.settlements else land) - len(paying)

    def turn(self, player: Player) -> Action | None:
        """Return the next action of a rival who may trade or build, or None to wait."""
        return actions.EndTurn()

    def robber_move(self, player: Player) -> Action:
        """Return a rival's move of the robber. By default it goes where the fewest have settled."""
        fields = robber.destinations(self.state.robber)
        return actions.MoveRobber(min(fields, key=lambda field: len(self.settled_at(field))))

    def settled_at(self, field: str) -> list[Player]:
        return robber.settled_at(self.state.players, field)

    def rivals_cards(self, state: Catan) -> int:
        return sum(sum(state.players[rival].hand.values()) for rival in self.rivals)

    def adjust(self, options: CatanOptions) -> None:
        options.max_turns = _MOST_TURNS

    def dice_scorer(self, seat: int, cause: Message) -> _Scorer[Catan] | None:
        def score(after: Catan, _: Step) -> float:
            return self.score_roll(after, seat)

        is_roll = isinstance(cause, actions.Roll) and self.state.players[seat].status == "roll"
        return score if is_roll else None

    def move(self, seat: int) -> Action | None:
        state, player = self.state, self.state.players[seat]
        match player.status:
            case "wait":
                unanswered = (offer for offer in state.offers if player.id not in offer.answers)
                return next(
                    (actions.AnswerOffer(offer.id, accept=False) for offer in unanswered), None
                )
            case "place_settlement":
                vertices = sites(state.players, player, "settlement")
                self.practice_match.chance.shuffle(vertices)
                best = max(vertices, key=lambda vertex: self.score_site(player, vertex))
                return actions.Build("settlement", best)
            case "move_robber":
                return self.robber_move(player)
            case "trade_or_build":
                return self.turn(player)
        return next(legal_actions(state, player), None)


def is_seven(state: Catan) -> bool:
    return sum(state.dice or ()) == 7
