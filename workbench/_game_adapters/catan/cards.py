"""This module has the Catan drill for development cards."""

from games.catan import actions, goods
from games.catan.goods import CARD_COST
from games.catan.island import YIELDS
from games.catan.legal import legal_actions
from games.catan.state import Catan, Player
from games.contract import Step
from games.messages import Action, Message
from workbench._game_adapters.catan.staging import Staged, is_seven
from workbench.script import _Scorer

_CARDS: dict[type[Message], str] = {
    actions.PlayKnight: "knight",
    actions.PlayRoadBuilding: "road_building",
    actions.PlayMonopoly: "monopoly",
    actions.PlayYearOfPlenty: "year_of_plenty",
}
_BANK_RATE = 4


class RivalsCards(Staged):
    """In this drill the rivals buy and play one development card of each kind."""

    _played: frozenset[str] = frozenset()

    def score_site(self, player: Player, vertex: str) -> float:
        terrain = self.state.island.terrain
        fields = "".join([*player.settlements, vertex])
        return len({YIELDS.get(terrain.get(field, "")) for field in fields} & CARD_COST.keys())

    def score_roll(self, after: Catan, roller: int) -> float:
        hands = [after.players[rival].hand for rival in self.rivals]
        progress = sum(len(hand.keys() & CARD_COST.keys()) ** 2 for hand in hands)
        mine = goods.total(after.players[self.me].hand)
        return -100 * is_seven(after) + progress + (self.rivals_cards(after) - mine) / 100

    def dice_scorer(self, seat: int, cause: Message) -> _Scorer[Catan] | None:
        if seat != self.me and isinstance(cause, actions.BuyCard):
            return lambda after, _: -len(self._lacking(after))
        return super().dice_scorer(seat, cause)

    def turn(self, player: Player) -> Action:
        legal = legal_actions(self.state, player)
        if plays := [action for action in legal if type(action) in _CARDS]:
            return max(plays, key=self._effect_on_program)
        if self._lacking(self.state):
            if goods.covers(player.hand, CARD_COST):
                return actions.BuyCard()
            wanted = next(resource for resource in CARD_COST if resource not in player.hand)
            for resource, count in player.hand.items():
                if count > _BANK_RATE and wanted in self.state.bank:
                    return actions.TradeWithBank({resource: _BANK_RATE}, {wanted: 1})
        return actions.EndTurn()

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if seat in self.rivals and isinstance(cause, actions.BuyCard):
            self.begin()
        elif seat in self.rivals and type(cause) in _CARDS:
            self._played |= {_CARDS[type(cause)]}
            if len(self._played) == len(_CARDS):
                self.complete()

    def _lacking(self, state: Catan) -> set[str]:
        """Return the kinds of card in the deck that the rivals have neither bought nor played."""
        held = {card for rival in self.rivals for card in state.players[rival].cards}
        return (set(_CARDS.values()) & state.deck.keys()) - held - self._played

    def _effect_on_program(self, play: Action) -> int:
        """Return how much playing this card affects the program. More makes a better test."""
        me = self.state.players[self.me]
        match play:
            case actions.PlayKnight(_, victim):
                return victim == me.id
            case actions.PlayMonopoly(resource):
                return me.hand.get(resource, 0)
            case actions.PlayRoadBuilding(edges):
                return len(edges)
        return 0
