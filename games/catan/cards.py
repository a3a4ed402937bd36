"""This module has the rules for buying and playing development cards."""

from games.catan import awards, building, events, goods, robber
from games.catan.goods import CARD_COST, Counts
from games.catan.placement import road_sites
from games.catan.play import Play, require_goods, require_status
from games.catan.state import Catan, Player
from games.catan.trade import require_in_bank
from games.messages import Refusal


def buy(play: Play, player: Player) -> None:
    require_status(player, "trade_or_build")
    state = play.state
    if not state.deck:
        raise Refusal("deck_empty", "all development cards have been bought")
    require_goods(player, CARD_COST)
    play.pay(player, CARD_COST)
    drawn = goods.pick(state.deck, 1, play.step.chance)
    goods.remove(state.deck, drawn)
    goods.add(player.cards, drawn)
    goods.add(state.bought, drawn)
    play.step.tell(player.seat, events.CardBought(player.id, next(iter(drawn))))
    play.step.tell_others(player.seat, event=events.CardBought(player.id, None))
    play.show(player)


def play_knight(play: Play, player: Player, field: str, victim_id: int | None) -> None:
    _require_playable(play.state, player, "knight")
    robber.require_destination(play, field)
    victim = robber.choose_victim(play, player, field, victim_id)
    _spend(play, "knight", events.KnightPlayed(player.id, field, victim.id if victim else None))
    player.knights += 1
    robber.rob(play, player, field, victim)
    awards.review_largest_army(play)
    play.show(player)


def play_road_building(play: Play, player: Player, edges: tuple[str, ...]) -> None:
    state = play.state
    _require_playable(state, player, "road_building")
    building.require_stock(player, "road", len(edges))
    for edge in edges:
        building.require_vacant(state, player, "road", edge)
    orderings = [order for order in (edges, edges[::-1]) if _can_lay(state, player, order)]
    if not orderings:
        raise Refusal("bad_site", "each road needs its own edge and must continue your roads")
    _spend(play, "road_building", events.RoadBuildingPlayed(player.id, edges))
    for edge in orderings[0]:
        building.put(play, player, "road", edge)
    awards.review_longest_road(play)
    play.show(player)


def _can_lay(state: Catan, player: Player, edges: tuple[str, ...]) -> bool:
    return all(
        edge in road_sites(state.players, player, edges[:index]) for index, edge in enumerate(edges)
    )


def play_monopoly(play: Play, player: Player, resource: str) -> None:
    _require_playable(play.state, player, "monopoly")
    _spend(play, "monopoly", events.MonopolyPlayed(player.id, resource))
    taken: Counts = {}
    for rival in play.state.rivals(player):
        if resource in rival.hand:
            share = {resource: rival.hand[resource]}
            goods.add(taken, share)
            play.pay(rival, share)
            play.show(rival)
    play.gain(player, taken)
    play.show(player)


def play_year_of_plenty(play: Play, player: Player, resources: Counts) -> None:
    _require_playable(play.state, player, "year_of_plenty")
    if goods.total(resources) != 2:
        raise Refusal("miscounted", "year of plenty gives exactly two resources")
    require_in_bank(play.state, resources)
    _spend(play, "year_of_plenty", events.YearOfPlentyPlayed(player.id, resources))
    play.gain(player, resources)
    play.show(player)


def is_playable(player: Player, card: str, bought_this_turn: Counts) -> bool:
    return player.cards.get(card, 0) > bought_this_turn.get(card, 0)


def _require_playable(state: Catan, player: Player, card: str) -> None:
    require_status(player, "roll", "trade_or_build")
    if state.has_played_card:
        raise Refusal("second_card", "only one development card may be played in a turn")
    if not is_playable(player, card, state.bought):
        name = card.replace("_", " ")
        raise Refusal("no_such_card", f"you need a {name} card from an earlier turn")


def _spend(play: Play, card: str, played: events.CatanEvent) -> None:
    goods.remove(play.state.current.cards, {card: 1})
    play.state.has_played_card = True
    play.step.announce(played)
