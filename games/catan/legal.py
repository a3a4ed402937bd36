"""This module lists a player's legal actions.

There are too many possible trades, so it lists only those that ask for a single card.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement

from games.catan import actions, goods, robber
from games.catan.actions import CatanAction
from games.catan.cards import is_playable
from games.catan.goods import CARD_COST, COSTS, RESOURCES, Counts
from games.catan.placement import road_sites, sites
from games.catan.state import Catan, Player
from games.catan.trade import MAX_OPEN_OFFERS


def legal_actions(state: Catan, player: Player) -> Iterator[CatanAction]:
    match player.status:
        case "place_settlement":
            for vertex in sites(state.players, player, "settlement"):
                yield actions.Build("settlement", vertex)
        case "place_road":
            yield from (actions.Build("road", e) for e in sites(state.players, player, "road"))
        case "roll":
            yield actions.Roll()
            yield from _card_plays(state, player)
        case "discard":
            yield from map(actions.Discard, _selections(player.hand, robber.owed(player)))
        case "move_robber":
            yield from (actions.MoveRobber(*move) for move in _robber_moves(state, player))
        case "trade_or_build":
            yield actions.EndTurn()
            yield from _purchases(state, player)
            yield from _card_plays(state, player)
            yield from _trades(state, player)
        case "wait":
            for offer in state.offers:
                yield actions.CancelOffer(offer.id)
                yield actions.AnswerOffer(offer.id, accept=False)
                if goods.covers(player.hand, offer.get):
                    yield actions.AnswerOffer(offer.id)


def _selections(held: Counts, count: int) -> Iterator[Counts]:
    if count == 0:
        yield {}
    elif goods.total(held) >= count:
        (resource, available), *rest = held.items()
        for taken in range(min(available, count) + 1):
            for others in _selections(dict(rest), count - taken):
                yield {resource: taken, **others} if taken else others


def _robber_moves(state: Catan, thief: Player) -> Iterator[tuple[str, int | None]]:
    rivals = state.rivals(thief)
    for field in robber.destinations(state.robber):
        victims = robber.settled_at(rivals, field)
        yield from ((field, victim.id) for victim in victims)
        if not victims:
            yield field, None


def _purchases(state: Catan, player: Player) -> Iterator[CatanAction]:
    for piece, cost in COSTS.items():
        if goods.covers(player.hand, cost):
            yield from (actions.Build(piece, at) for at in sites(state.players, player, piece))
    if state.deck and goods.covers(player.hand, CARD_COST):
        yield actions.BuyCard()


def _card_plays(state: Catan, player: Player) -> Iterator[CatanAction]:
    if state.has_played_card:
        return
    if is_playable(player, "knight", state.bought):
        yield from (actions.PlayKnight(*move) for move in _robber_moves(state, player))
    if is_playable(player, "road_building", state.bought):
        for first in road_sites(state.players, player):
            yield actions.PlayRoadBuilding((first,))
            for second in road_sites(state.players, player, [first]):
                yield actions.PlayRoadBuilding((first, second))
    if is_playable(player, "monopoly", state.bought):
        yield from map(actions.PlayMonopoly, RESOURCES)
    if is_playable(player, "year_of_plenty", state.bought):
        for two in combinations_with_replacement(RESOURCES, 2):
            if goods.covers(state.bank, wanted := dict(Counter(two))):
                yield actions.PlayYearOfPlenty(wanted)


def _trades(state: Catan, player: Player) -> Iterator[CatanAction]:
    for given, held in player.hand.items():
        rate = min(state.island.rates(given, player.buildings))
        for wanted in RESOURCES:
            if wanted != given and held >= rate and wanted in state.bank:
                yield actions.TradeWithBank({given: rate}, {wanted: 1})
            if wanted != given and len(state.offers) < MAX_OPEN_OFFERS:
                yield actions.MakeOffer({given: 1}, {wanted: 1})
    for offer in state.offers:
        yield actions.CancelOffer(offer.id)
        if goods.covers(player.hand, offer.give):
            for rival in state.players:
                if offer.answers.get(rival.id) and goods.covers(rival.hand, offer.get):
                    yield actions.ConcludeTrade(offer.id, rival.id)
