"""Rivals who do no more than they must, and dice that fall as a drill needs them."""

from games.catan import actions, robber
from games.catan.legal import legal_actions
from games.catan.placement import sites
from games.catan.state import Catan, CatanOptions, Player
from games.contract import Step
from games.messages import Action, Message
from workbench.drill import Drill
from workbench.script import Merit

_MOST_TURNS = 80


class Staged(Drill[Catan]):
    moves_for_rivals = is_long = True
    moves_after, tries = 4, 3

    def roll_merit(self, after: Catan, roller: int) -> float:
        """By default no seven falls, and the rivals get little."""
        return -100 * is_seven(after) - self.rivals_cards(after)

    def site_merit(self, player: Player, vertex: str) -> float:
        """Inland, as bots expect, but on few numbers; and then on the coast, to get one card."""
        numbers, land = self.state.island.numbers, sum(map(str.isupper, vertex))
        built = [one for rival in self.rivals for one in self.state.players[rival].settlements]
        paying = {numbers.get(field) for field in "".join([*built, vertex])}
        return 10 * (-land if player.settlements else land) - len(paying)

    def turn(self, player: Player) -> Action | None:
        return actions.EndTurn()

    def raid(self, player: Player) -> Action:
        fields = robber.destinations(self.state.robber)
        return actions.MoveRobber(min(fields, key=lambda one: len(self.settled_at(one))))

    def settled_at(self, field: str) -> list[Player]:
        return robber.settled_at(self.state.players, field)

    def rivals_cards(self, state: Catan) -> int:
        return sum(sum(state.players[rival].hand.values()) for rival in self.rivals)

    def adjust(self, options: CatanOptions) -> None:
        options.max_turns = _MOST_TURNS

    def luck(self, seat: int, cause: Message) -> Merit[Catan] | None:
        def merit(after: Catan, _: Step) -> float:
            return self.roll_merit(after, seat)

        is_roll = isinstance(cause, actions.Roll) and self.state.players[seat].status == "roll"
        return merit if is_roll else None

    def move(self, seat: int) -> Action | None:
        state, player = self.state, self.state.players[seat]
        match player.status:
            case "wait":
                unanswered = (offer for offer in state.offers if player.id not in offer.answers)
                return next((actions.AnswerOffer(one.id, accept=False) for one in unanswered), None)
            case "place_settlement":
                vertices = sites(state.players, player, "settlement")
                self.practice_match.chance.shuffle(vertices)
                best = max(vertices, key=lambda vertex: self.site_merit(player, vertex))
                return actions.Build("settlement", best)
            case "move_robber":
                return self.raid(player)
            case "trade_or_build":
                return self.turn(player)
        return next(legal_actions(state, player), None)


def is_seven(state: Catan) -> bool:
    return sum(state.dice or ()) == 7
