"""This module chooses the Catan bot's actions.

The methods yield several actions with the best first, because the server may refuse one.
"""

import random
from collections import Counter
from collections.abc import Iterator
from functools import partial

from bots.catan import plans
from bots.catan.knowledge import Knowledge
from games.catan import actions, robber
from games.catan.actions import CatanAction
from games.catan.cards import is_playable
from games.catan.goods import CARD_COST, COSTS, RESOURCES, Counts, covers, total
from games.catan.placement import road_sites, sites
from games.catan.state import Offer

_CARD_PLAYS = (
    actions.PlayKnight,
    actions.PlayRoadBuilding,
    actions.PlayMonopoly,
    actions.PlayYearOfPlenty,
)


class Tactics:
    def __init__(self, known: Knowledge, chance: random.Random) -> None:
        self._known = known
        self._chance = chance
        self._turn = 0
        self._has_played_card = False
        self._has_offered = False
        self._refused: list[CatanAction] = []

    def choose(self) -> CatanAction | None:
        if self._turn != self._known.turn:
            self._turn, self._refused = self._known.turn, []
            self._has_played_card = self._has_offered = False
        return next((action for action in self._candidates() if action not in self._refused), None)

    def note_answer(self, action: CatanAction, *, accepted: bool) -> None:
        self._refused = [] if accepted else [*self._refused, action]
        self._has_played_card |= isinstance(action, _CARD_PLAYS)
        self._has_offered |= isinstance(action, actions.MakeOffer)

    def _candidates(self) -> Iterator[CatanAction]:
        known, me = self._known, self._known.me
        match me.status:
            case "place_settlement":
                vertices = sites(known.everyone, me, "settlement")
                self._chance.shuffle(vertices)
                yield actions.Build("settlement", max(vertices, key=partial(plans.worth, known)))
            case "place_road":
                edges = sites(known.everyone, me, "road")
                yield actions.Build("road", plans.best_road(known, edges))
            case "roll":
                if self._can_play("knight") and robber.settled_at([me], known.robber):
                    yield actions.PlayKnight(*self._robber_target())
                yield actions.Roll()
            case "discard":
                yield actions.Discard(self._least_needed(robber.owed(me)))
            case "move_robber":
                yield actions.MoveRobber(*self._robber_target())
            case "trade_or_build":
                yield from self._close_offers()
                yield from self._card_plays()
                yield from self._purchases()
                yield from self._trades()
                yield actions.EndTurn()
            case "wait":
                for offer in known.offers.values():
                    if me.id not in offer.answers:
                        yield self._answer(offer)

    def _can_play(self, card: str) -> bool:
        return not self._has_played_card and is_playable(self._known.me, card, self._known.bought)

    def _lacking(self) -> Counts:
        return plans.beyond(plans.goal(self._known), self._known.me.hand)

    def _spare(self) -> Counts:
        return plans.beyond(self._known.me.hand, plans.goal(self._known))

    def _least_needed(self, count: int) -> Counts:
        hand, goal = Counter(self._known.me.hand), plans.goal(self._known)
        given: Counter[str] = Counter()
        for _ in range(count):
            given[max(hand - given, key=lambda r: hand[r] - given[r] - goal.get(r, 0))] += 1
        return dict(given)

    def _robber_target(self) -> tuple[str, int | None]:
        """Return the field to which the robber goes, and the id of the player to rob."""
        known = self._known

        def harm(field: str) -> int:
            if robber.settled_at([known.me], field):
                return -1
            points = sum(rival.public_points for rival in robber.settled_at(known.rivals, field))
            return points * plans.pips(known, field)

        field = max(robber.destinations(known.robber), key=harm)
        victims = robber.settled_at(known.rivals, field)
        return field, max(victims, key=lambda rival: rival.public_points).id if victims else None

    def _card_plays(self) -> Iterator[CatanAction]:
        known, me = self._known, self._known.me
        wanted = [*Counter(self._lacking()).elements(), *self._chance.sample(RESOURCES, 2)]
        if self._can_play("year_of_plenty"):
            yield actions.PlayYearOfPlenty(dict(Counter(wanted[:2])))
        if self._can_play("monopoly"):
            yield actions.PlayMonopoly(wanted[0])
        if self._can_play("road_building"):
            roads: tuple[str, ...] = ()
            while len(roads) < 2 and (edges := road_sites(known.everyone, me, roads)):
                roads += (plans.best_road(known, edges, roads),)
            if roads:
                yield actions.PlayRoadBuilding(roads)
        if self._can_play("knight"):
            yield actions.PlayKnight(*self._robber_target())

    def _purchases(self) -> Iterator[CatanAction]:
        known, me = self._known, self._known.me
        for piece in ("city", "settlement"):
            if covers(me.hand, COSTS[piece]) and (vertices := sites(known.everyone, me, piece)):
                yield actions.Build(piece, max(vertices, key=partial(plans.worth, known)))
        if covers(me.hand, COSTS["road"]) and plans.wants_road(known):
            yield actions.Build("road", plans.best_road(known, road_sites(known.everyone, me)))
        if known.cards_left and covers(me.hand, CARD_COST) and total(self._lacking()) != 1:
            yield actions.BuyCard()

    def _trades(self) -> Iterator[CatanAction]:
        spare, lacking = self._spare(), self._lacking()
        for wanted in lacking:
            if spare and not self._has_offered:
                yield actions.MakeOffer({max(spare, key=spare.__getitem__): 1}, {wanted: 1})
            for given, count in spare.items():
                rate = min(self._known.island.rates(given, self._known.me.buildings))
                if count >= rate:
                    yield actions.TradeWithBank({given: rate}, {wanted: 1})

    def _close_offers(self) -> Iterator[CatanAction]:
        for offer in self._known.offers.values():
            for partner, accepted in offer.answers.items():
                if accepted:
                    yield actions.ConcludeTrade(offer.id, partner)
            yield actions.CancelOffer(offer.id)

    def _answer(self, offer: Offer) -> CatanAction:
        is_fair = total(offer.give) >= total(offer.get) and covers(self._spare(), offer.get)
        is_useful = not offer.give.keys().isdisjoint(self._lacking())
        return actions.AnswerOffer(offer.id, accept=is_fair and is_useful)
