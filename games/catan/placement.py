"""This module finds where pieces may be built. It needs only the board, so bots use it too."""

from collections.abc import Sequence

from games.catan.board import EDGES_AT, ENDS, NEIGHBOURS, VERTICES
from games.catan.goods import STOCK, Piece
from games.catan.state import Player


def rival_buildings(players: Sequence[Player], player: Player) -> set[str]:
    return {vertex for other in players if other is not player for vertex in other.buildings}


def free_vertices(players: Sequence[Player]) -> list[str]:
    """Return the vertices that have no building on them or on a neighbouring vertex."""
    built = [vertex for player in players for vertex in player.buildings]
    barred = {*built, *(near for vertex in built for near in NEIGHBOURS[vertex])}
    return [vertex for vertex in VERTICES if vertex not in barred]


def road_sites(players: Sequence[Player], player: Player, planned: Sequence[str] = ()) -> list[str]:
    """Return the edges where the player may build a road. `planned` roads count as built."""
    roads = [*player.roads, *planned]
    if len(roads) >= STOCK["road"]:
        return []
    ends = {vertex for road in roads for vertex in ENDS[road]} - rival_buildings(players, player)
    reached = {edge for vertex in (*ends, *player.buildings) for edge in EDGES_AT[vertex]}
    return sorted(reached.difference(planned, *(other.roads for other in players)))


def sites(players: Sequence[Player], player: Player, piece: Piece) -> list[str]:
    """Return the places where the player may put this piece now, if they can pay for it."""
    if len(player.placed(piece)) >= STOCK[piece]:
        return []
    if piece == "city":
        return list(player.settlements)
    if piece == "settlement":
        if player.status == "place_settlement":
            return free_vertices(players)
        ends = {vertex for road in player.roads for vertex in ENDS[road]}
        return [vertex for vertex in free_vertices(players) if vertex in ends]
    edges = road_sites(players, player)
    if player.status == "place_road":
        return [edge for edge in edges if player.settlements[-1] in ENDS[edge]]
    return edges
