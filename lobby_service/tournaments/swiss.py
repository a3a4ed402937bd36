"""Pairs a round of a Swiss, as the perfect matching that costs least.

A pair's cost is a row of counts, of which each outweighs all the later ones of all pairs together.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import NamedTuple

_BYE = -1  # the opponent of who has none
_FIRST, _SECOND = 1, -1
_WIDEST_GAP = 2  # between a player's games as first and as second


class _Cost(NamedTuple):
    repeats: int = 0
    bye_for_the_absent: int = 0
    earlier_byes: int = 0
    side_faults: int = 0  # a gap over the widest, or three alike in a row
    score_gap: int = 0  # squared, so that two small ones are better than a large one
    same_half: int = 0
    side_not_due: int = 0
    out_of_line: int = 0  # places from the opponent that the fold of the score group gives


@dataclass(frozen=True)
class History:
    meetings: Counter[frozenset[int]]  # a bye is a meeting of one
    sides: dict[int, list[int]]  # by player, oldest first

    @classmethod
    def of(cls, paired: Sequence[Sequence[int]], played: Sequence[Sequence[int]]) -> "History":
        """Only games that were played count for the sides."""
        sides = defaultdict(list)
        for first, second in filter(lambda group: len(group) == 2, played):
            sides[first].append(_FIRST)
            sides[second].append(_SECOND)
        return cls(Counter(map(frozenset, paired)), sides)


def pair_round(
    points: Mapping[int, int], history: History, away: Collection[int] = ()
) -> list[list[int]]:
    """`points` is in order of seeding. The first of a pair moves first; one alone has the bye."""
    import rustworkx  # it brings NumPy, which a lobby without a Swiss can do without

    ranking = sorted(points, key=lambda player: -points[player])
    field = _Field(ranking + [_BYE] * (len(ranking) % 2), points, history, away)
    edges = list(combinations(range(len(field.ranking)), 2))
    weights = _weights([field.cost(*edge) for edge in edges], len(field.ranking) // 2)
    graph: rustworkx.PyGraph[None, int] = rustworkx.PyGraph()
    graph.add_nodes_from([None] * len(field.ranking))
    graph.add_edges_from([(*edge, weight) for edge, weight in zip(edges, weights, strict=True)])
    matched = rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int)
    places = sorted(map(sorted, matched), key=lambda two: (field.ranking[two[1]] == _BYE, two))
    return [field.by_side(board, *two) for board, two in enumerate(places)]


def _weights(costs: list[_Cost], pairs: int) -> list[int]:
    totals = [0] * len(costs)
    for counts in zip(*costs, strict=True):
        if base := max(counts) * pairs:
            totals = [total * (base + 1) + one for total, one in zip(totals, counts, strict=True)]
    ceiling = max(totals, default=0) + 1
    return [ceiling - total for total in totals]


class _Field:
    """Its methods take places in the ranking, the better one first."""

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
        self._partner: list[int] = []
        for _, group in groupby(range(len(ranking)), self._points.__getitem__):
            self._fold(list(group))

    def _fold(self, group: list[int]) -> None:
        """Top half against bottom half. An odd one out, the last, meets the next group's first."""
        start, stop = group[0], group[-1] + 1
        inner = range(start + start % 2, stop - stop % 2)
        half = len(inner) // 2
        self._partner += [start - 1] * (start % 2) + [*inner[half:], *inner[:half]]
        self._partner += [stop] * (stop % 2)

    def cost(self, upper: int, lower: int) -> _Cost:
        one, other, partner = self.ranking[upper], self.ranking[lower], self._partner
        gap = (self._points[upper] - self._points[lower]) ** 2
        if other == _BYE:
            byes = self._meetings[frozenset([one])]
            places_up = (lower - upper) * len(
                self.ranking
            )  # the lowest, whatever the others' lines
            return _Cost(0, one in self._away, byes, 0, gap, places_up)
        return _Cost(
            self._meetings.get(frozenset((one, other)), 0),
            0,
            0,
            min(self._side_faults(upper, lower), self._side_faults(lower, upper)),
            gap,
            not gap and (partner[upper] > upper) == (partner[lower] > lower),
            self._due[upper] == self._due[lower] != 0,
            abs(partner[upper] - lower) + abs(partner[lower] - upper),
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
    is_too_wide = (sum(had) + side) * side > _WIDEST_GAP
    return 2 * is_too_wide + (had[-2:] == [side, side])


def _side_due(had: list[int]) -> int:
    """The one that the player has had less, or else not last; 0 before the first game."""
    lean = sum(had) or (had[-1] if had else 0)
    return _SECOND if lean > 0 else _FIRST if lean else 0
