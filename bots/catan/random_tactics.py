"""The random level: any kind of action that the rules allow, and then any action of that kind.

Drawn from all alike, a turn would be spent on offers, of which there are dozens.
"""

from collections.abc import Iterator

from msgspec import structs

from bots.catan.knowledge import Knowledge
from bots.catan.tactics import Tactics
from games.catan import RULES, actions, goods
from games.catan.actions import CatanAction
from games.catan.board import LAND
from games.catan.island import HARBOUR_SITES, HARBOURS, TERRAINS, Deal
from games.catan.state import Catan, Clock


class RandomTactics(Tactics):
    def _wishes(self) -> Iterator[CatanAction]:
        known = self._known
        by_kind: dict[type, list[CatanAction]] = {}
        for action in RULES.legal_actions(_as_seen(known, self._has_played_card), 0):
            if self._is_due(action):
                by_kind.setdefault(type(action), []).append(action)
        for kind in self._chance.sample(list(by_kind), len(by_kind)):
            yield from self._chance.sample(by_kind[kind], len(by_kind[kind]))

    def _is_due(self, action: CatanAction) -> bool:
        """It answers an offer once, makes one in a turn, and closes that before it goes on."""
        known = self._known
        if known.me.status == "wait":
            unanswered = {
                id_ for id_, offer in known.offers.items() if known.id not in offer.answers
            }
            return isinstance(action, actions.AnswerOffer) and action.offer in unanswered
        if known.me.status == "trade_or_build" and known.offers:
            return isinstance(action, actions.ConcludeTrade | actions.CancelOffer)
        return not (self._has_offered and isinstance(action, actions.MakeOffer))


def _as_seen(known: Knowledge, has_played_card: bool) -> Catan:
    """We are in seat 0. The bank and the rivals are taken to hold whatever is asked of them."""
    plenty = dict.fromkeys(goods.RESOURCES, goods.CARDS_PER_RESOURCE)
    players = [known.me, *(structs.replace(rival, hand=plenty) for rival in known.rivals)]
    return Catan(
        deal=Deal(
            bytes(TERRAINS.index(known.island.terrain[field]) for field in LAND),
            bytes(HARBOURS.index(_harbour(known, site)) for site in HARBOUR_SITES),
        ),
        robber=known.robber,
        players=players,
        order=list(range(len(players))),
        bank=plenty,
        deck={"knight": known.cards_left} if known.cards_left else {},
        clock=Clock(),
        max_turns=None,
        help_stuck_bots=False,
        to_move=0,
        bought=known.bought,
        has_played_card=has_played_card,
        offers=list(known.offers.values()),
    )


def _harbour(known: Knowledge, site: str) -> str:
    return next(kind for at, kind in known.island.harbours.items() if set(at) == set(site))
