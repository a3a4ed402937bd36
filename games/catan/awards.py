"""This module decides who has the longest road and the largest army."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from games.catan import events
from games.catan.board import EDGES_AT, ENDS, far_end
from games.catan.placement import rival_buildings
from games.catan.play import Play
from games.catan.state import Player

_MIN_ROADS = 5
_MIN_KNIGHTS = 3


def longest_trail(roads: Collection[str], blocked: Collection[str]) -> int:
    """Return the length of the longest path that uses no road twice.

    The path may end at a `blocked` vertex, but may not pass through one.
    """
    unused = set(roads)

    def walk(vertex: str) -> int:
        longest = 0
        for edge in EDGES_AT[vertex]:
            if edge in unused:
                unused.remove(edge)
                reached = far_end(edge, vertex)
                longest = max(longest, 1 if reached in blocked else 1 + walk(reached))
                unused.add(edge)
        return longest

    return max(map(walk, {vertex for road in roads for vertex in ENDS[road]}), default=0)


# The result is cached, because all players' roads are measured whenever someone builds, and most of
# them have not changed.
_cached_longest_trail = lru_cache(maxsize=4096)(longest_trail)


def road_length(players: Sequence[Player], player: Player) -> int:
    on_own_roads = {vertex for road in player.roads for vertex in ENDS[road]}
    blocked = on_own_roads.intersection(rival_buildings(players, player))
    return _cached_longest_trail(tuple(player.roads), frozenset(blocked))


def review_longest_road(play: Play) -> None:
    players = play.state.players
    holder = next((player for player in players if player.has_longest_road), None)
    lengths = [road_length(players, player) for player in players]
    successor = _successor(players, lengths, holder, _MIN_ROADS)
    for player in players:
        player.has_longest_road = player is successor
    _report(play, "longest_road", holder, successor)


def review_largest_army(play: Play) -> None:
    players = play.state.players
    holder = next((player for player in players if player.has_largest_army), None)
    successor = _successor(players, [player.knights for player in players], holder, _MIN_KNIGHTS)
    for player in players:
        player.has_largest_army = player is successor
    _report(play, "largest_army", holder, successor)


def _successor(
    players: Sequence[Player], sizes: Sequence[int], holder: Player | None, least: int
) -> Player | None:
    """Return who gets the award, or None. Its holder keeps it in a tie."""
    best = max(least, *sizes)
    if holder is not None and sizes[holder.seat] == best:
        return holder
    return players[sizes.index(best)] if sizes.count(best) == 1 else None


def _report(play: Play, award: events.Award, old: Player | None, new: Player | None) -> None:
    if old is not new:
        play.step.announce(events.Awarded(award, new.id if new else None))
        for player in (old, new):
            if player is not None and player is not play.state.current:
                play.show(player)
