"""This module has the rules for building, both in the setup rounds and afterwards."""

from collections import Counter

from games.catan import events, turns
from games.catan.awards import review_longest_road
from games.catan.goods import COSTS, STOCK, Piece
from games.catan.island import YIELDS
from games.catan.placement import sites
from games.catan.play import Play, require_goods, require_status
from games.catan.state import Catan, Player
from games.messages import Refusal

_PLACEMENT_RULES = {
    "road": "a road must continue your road or building, and cannot pass a rival's building",
    "settlement": "a settlement must be on your road, with no building on a neighbouring vertex",
    "city": "a city must replace one of your settlements",
    "place_road": "this road must touch the settlement that you have just placed",
    "place_settlement": "there is a building on a neighbouring vertex",
}


def build(play: Play, player: Player, piece: Piece, place: str) -> None:
    if player.status != f"place_{piece}":
        require_status(player, "trade_or_build")
    require_vacant(play.state, player, piece, place)
    if player.status == "trade_or_build":
        require_goods(player, COSTS[piece])
    require_stock(player, piece)
    if place not in sites(play.state.players, player, piece):
        raise Refusal("bad_site", _PLACEMENT_RULES.get(player.status, _PLACEMENT_RULES[piece]))

    if player.status == "trade_or_build":
        play.pay(player, COSTS[piece])
        put(play, player, piece, place)
        if piece != "city":
            review_longest_road(play)
        play.show(player)
        return
    put(play, player, piece, place)
    if piece == "road":
        turns.continue_setup(play)
        return
    if len(player.settlements) == 2:
        terrains = [play.state.island.terrain.get(field) for field in place]
        play.gain(player, dict(Counter(YIELDS[kind] for kind in terrains if kind in YIELDS)))
    play.show(player, "place_road")


def require_vacant(state: Catan, player: Player, piece: Piece, place: str) -> None:
    if piece == "city" and place in player.settlements:
        return
    for owner in state.players:
        if place in owner.roads or place in owner.buildings:
            raise Refusal("occupied", f"player {owner.id} has already built at {place}")


def require_stock(player: Player, piece: Piece, count: int = 1) -> None:
    if len(player.placed(piece)) + count > STOCK[piece]:
        raise Refusal("out_of_pieces", f"a player has only {STOCK[piece]} {piece} pieces")


def put(play: Play, player: Player, piece: Piece, place: str) -> None:
    if piece == "city":
        player.settlements.remove(place)
    player.placed(piece).append(place)
    play.step.announce(events.Built(player.id, piece, place))
