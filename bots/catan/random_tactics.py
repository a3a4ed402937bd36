"""This module plays Catan at the level `random`.

The bot first picks a kind of legal action, and then an action of that kind. If it picked among all
actions at once, it would spend its turns on trade offers, because there are dozens of them.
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
    def _candidates(self) -> Iterator[CatanAction]:
        known = self._known
        by_kind: dict[type, list[CatanAction]] = {}
        for action in RULES.legal_actions(_known_state(known, self._has_played_card), 0):
            if self._may_pick(action):
                by_kind.setdefault(type(action), []).append(action)
        for kind in self._chance.sample(list(by_kind), len(by_kind)):
            yield from self._chance.sample(by_kind[kind], len(by_kind[kind]))

    def _may_pick(self, action: CatanAction) -> bool:
        """Return whether the bot may pick this action.

        The bot answers each offer once. It makes at most one offer in a turn, and closes that offer
        before it goes on.
        """
        known = self._known
        if known.me.status == "wait":
            unanswered = {
                id_ for id_, offer in known.offers.items() if known.id not in offer.answers
            }
            return isinstance(action, actions.AnswerOffer) and action.offer in unanswered
        if known.me.status == "trade_or_build" and known.offers:
            return isinstance(action, actions.ConcludeTrade | actions.CancelOffer)
        return not (self._has_offered and isinstance(action, actions.MakeOffer))


def _known_state(known: Knowledge, has_played_card: bool) -> Catan:
    """Build a state for the rules from what the bot knows, with the bot in seat 0.

    We assume that the bank and the other players have whatever cards are asked of them.
    """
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
