"""This module pairs a round of a Swiss tournament, as the perfect matching of lowest cost.

The cost of a pair is a tuple of penalties, with the most important first. One point of a penalty
weighs more than all the later penalties of all pairs together. A player's side says whether it
moves first or second. A score group is all the players who have the same points.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import NamedTuple

_BYE = -1  # This stands for the opponent of a player who has none in this round.
_FIRST, _SECOND = 1, -1
# A player's numbers of games on the two sides should differ by at most this.
_MAX_SIDE_IMBALANCE = 2


class _Cost(NamedTuple):
    repeats: int = 0
    bye_for_the_absent: int = 0
    earlier_byes: int = 0
    # This counts sides that are too unbalanced, or the same side three times in a row.
    side_faults: int = 0
    # The difference in points is squared, so that two small gaps cost less than one large gap.
    score_gap: int = 0
    # This is 1 if both players are in the same half of their score group.
    same_half: int = 0
    # This is 1 if both players should get the same side next.
    side_not_due: int = 0
    # This counts how many places in the ranking the players are from their ideal opponents.
    distance_from_ideal: int = 0


@dataclass(frozen=True)
class History:
    # This counts how often players have met. A bye is a set of one player.
    meetings: Counter[frozenset[int]]
    sides: dict[int, list[int]]  # This lists each player's sides, with the oldest game first.

    @classmethod
    def of(cls, paired: Sequence[Sequence[int]], played: Sequence[Sequence[int]]) -> "History":
        """Build the history of earlier rounds. Only games that were played count for the sides."""
        sides = defaultdict(list)
        for first, second in filter(lambda group: len(group) == 2, played):
            sides[first].append(_FIRST)
            sides[second].append(_SECOND)
        return cls(Counter(map(frozenset, paired)), sides)


def pair_round(
    points: Mapping[int, int], history: History, away: Collection[int] = ()
) -> list[list[int]]:
    """Return the pairs of the next round.

    The keys of `points` must be in seeding order. The first player of a pair moves first. A player
    who is alone in a group has the bye.
    """
    # This import is here because it loads NumPy, which a lobby needs only for a Swiss tournament.
    import rustworkx

    ranking = sorted(points, key=lambda player: -points[player])
    ranked = _RankedPlayers(ranking + [_BYE] * (len(ranking) % 2), points, history, away)
    edges = list(combinations(range(len(ranked.ranking)), 2))
    weights = _weights([ranked.cost(*edge) for edge in edges], len(ranked.ranking) // 2)
    graph: rustworkx.PyGraph[None, int] = rustworkx.PyGraph()
    graph.add_nodes_from([None] * len(ranked.ranking))
    graph.add_edges_from([(*edge, weight) for edge, weight in zip(edges, weights, strict=True)])
    matched = rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int)
    places = sorted(map(sorted, matched), key=lambda two: (ranked.ranking[two[1]] == _BYE, two))
    return [ranked.by_side(board, *two) for board, two in enumerate(places)]


def _weights(costs: list[_Cost], pairs: int) -> list[int]:
    """Turn each tuple of penalties into one number, which is higher for a better pair."""
    totals = [0] * len(costs)
    for counts in zip(*costs, strict=True):
        if base := max(counts) * pairs:
            totals = [
                total * (base + 1) + penalty for total, penalty in zip(totals, counts, strict=True)
            ]
    ceiling = max(totals, default=0) + 1
    return [ceiling - total for total in totals]


class _RankedPlayers:
    """This class works out the cost and the sides of any pair of players.

    Its methods take places in the ranking, not players. `upper` is the better place, and `lower`
    the worse.
    """

    def __init__(
        self, ranking: list[int], points: Mapping[int, int], history: History, away: Collection[int]
    ) -> None:
        self.ranking = ranking
        self._meetings = history.meetings
        self._away = away
        lowest = min(points.values(), default=0) - 1
        self._points = [points.get(player, lowest) for player in ranking]
        sides = [history.sides.get(player, []) for player in ranking]
        self._faults = [{side: _faults(had, side) for side in (_FIRST, _SECOND)} for had in sides]
        self._due = list(map(_side_due, sides))
        self._sides = sides
        self._ideal_opponent: list[int] = []
        for _, group in groupby(range(len(ranking)), self._points.__getitem__):
            self._assign_ideal_opponents(list(group))

    def _assign_ideal_opponents(self, group: list[int]) -> None:
        """Give each place in a score group its ideal opponent.

        The top half of the group meets the bottom half. If one player is left over, that is the
        last one, and it meets the first player of the next group.
        """
        start, stop = group[0], group[-1] + 1
        inner = range(start + start % 2, stop - stop % 2)
        half = len(inner) // 2
        self._ideal_opponent += [start - 1] * (start % 2) + [*inner[half:], *inner[:half]]
        self._ideal_opponent += [stop] * (stop % 2)

    def cost(self, upper: int, lower: int) -> _Cost:
        one, other, ideal = self.ranking[upper], self.ranking[lower], self._ideal_opponent
        gap = (self._points[upper] - self._points[lower]) ** 2
        if other == _BYE:
            byes = self._meetings[frozenset([one])]
            # The large factor gives the bye to the lowest player, even if the others then get
            # opponents that are further from their ideal ones.
            places_up = (lower - upper) * len(self.ranking)
            return _Cost(0, one in self._away, byes, 0, gap, places_up)
        return _Cost(
            self._meetings.get(frozenset((one, other)), 0),
            0,
            0,
            min(self._side_faults(upper, lower), self._side_faults(lower, upper)),
            gap,
            not gap and (ideal[upper] > upper) == (ideal[lower] > lower),
            self._due[upper] == self._due[lower] != 0,
            abs(ideal[upper] - lower) + abs(ideal[lower] - upper),
        )

    def by_side(self, board: int, upper: int, lower: int) -> list[int]:
        if self.ranking[lower] == _BYE:
            return [self.ranking[upper]]

        def drawback(order: tuple[int, int]) -> tuple[int, ...]:
            first, second = order
            upper_side = _FIRST if first == upper else _SECOND
            return (
                self._side_faults(first, second),
                sum(self._sides[first]) - sum(self._sides[second]),
                self._due[second] - self._due[first],
                upper_side != (self._due[upper] or (_SECOND if board % 2 else _FIRST)),
            )

        return [self.ranking[at] for at in min((upper, lower), (lower, upper), key=drawback)]

    def _side_faults(self, first: int, second: int) -> int:
        return self._faults[first][_FIRST] + self._faults[second][_SECOND]


def _faults(had: list[int], side: int) -> int:
    is_too_wide = (sum(had) + side) * side > _MAX_SIDE_IMBALANCE
    return 2 * is_too_wide + (had[-2:] == [side, side])


def _side_due(had: list[int]) -> int:
    """Return the side that the player should get next, or 0 before its first game.

    That is the side that it has had less often, or else the side that it did not have last time.
    """
    imbalance = sum(had) or (had[-1] if had else 0)
    return _SECOND if imbalance > 0 else _FIRST if imbalance else 0
