"""This module describes the position for spectators. It names players by seat, not by id."""

from typing import Any

from games.catan.awards import road_length
from games.catan.board import COORDINATES, ENDS, place_of
from games.catan.goods import total
from games.catan.island import YIELDS, Island
from games.catan.state import Catan, Offer, Player


def view(state: Catan, reveal: bool) -> dict[str, Any]:
    position = {
        "map": _map(state.island),
        "robber": state.robber,
        "players": [_player(state, player, reveal) for player in state.players],
        "order": list(state.order),
        "to_move": state.to_move,
        "turn": state.turn,
        "phase": "over" if state.is_over else state.phase,
        "dice": list(state.dice) if state.dice else None,
        "offers": [_offer(state, offer) for offer in state.offers],
        "bank_count": total(state.bank),
        "deck_count": total(state.deck),
        "winner": state.winner,
    }
    # The bank's piles are hidden, because their changes would reveal what a player discards.
    if reveal:
        position |= {"bank": dict(state.bank), "deck": dict(state.deck)}
    return position


def _map(island: Island) -> dict[str, Any]:
    return {
        "fields": [
            {
                "id": field,
                "x": x,
                "y": y,
                "terrain": island.terrain.get(field, "sea"),
                "resource": YIELDS.get(island.terrain.get(field, "sea")),
                "number": island.numbers.get(field),
            }
            for field, (x, y) in COORDINATES.items()
        ],
        "harbours": [
            {
                "sea": site[0],
                "land": site[1],
                "vertices": list(ENDS[place_of(site) or site]),
                "resource": kind,
                "rate": 3 if kind == "any" else 2,
            }
            for site, kind in island.harbours.items()
        ],
    }


def _player(state: Catan, player: Player, reveal: bool) -> dict[str, Any]:
    public = {
        "seat": player.seat,
        "id": player.id,
        "name": player.name,
        "colour": player.colour,
        "status": player.status,
        "points": player.points if reveal else player.public_points,
        "hand_count": total(player.hand),
        "card_count": total(player.cards),
        "knights": player.knights,
        "road_length": road_length(state.players, player),
        "longest_road": player.has_longest_road,
        "largest_army": player.has_largest_army,
        "roads": list(player.roads),
        "settlements": list(player.settlements),
        "cities": list(player.cities),
    }
    return public | {"hand": dict(player.hand), "cards": dict(player.cards)} if reveal else public


def _offer(state: Catan, offer: Offer) -> dict[str, Any]:
    return {
        "id": offer.id,
        "give": dict(offer.give),
        "get": dict(offer.get),
        "answers": [offer.answers.get(player.id) for player in state.players],
    }
