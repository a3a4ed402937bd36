"""This module computes a tournament's standings and cross table from its pairings.

A player scores +1, 0 or -1 against each opponent. The points for a match are the mean of those
scores. So matches count the same at tables of any size, and a match of two players gives +1 for a
win, 0 for a draw and -1 for a loss.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec import Struct

from games.contract import Verdict
from shared.tournaments.records import Format, Pairing, Tournament

# Points are summed as whole numbers of this fraction of a point, so that ties are exact.
_UNIT = math.lcm(*range(1, 17))
_CRITERIA: dict[Format, tuple[str, ...]] = {
    "round_robin": ("points", "head_to_head", "wins"),
    "swiss": ("points", "buchholz", "head_to_head", "wins"),
    "knockout": ("round_reached",),
    "tables": ("points", "wins", "head_to_head"),
}


class Standing(Struct, gc=False):
    player: int
    rank: int = 1  # Tied players have the same rank.
    points: float = 0
    wins: int = 0
    draws: int = 0
    losses: int = 0
    byes: int = 0
    # This holds the values of the tie-breaks that have no field here.
    tie_breaks: dict[str, float] = {}
    # This is the player's row of the cross table: the score against each opponent.
    against: dict[int, int] = {}
    absences: int = 0  # The player was absent for this many rounds. Each costs one point.
    walkovers: int = 0


def duels(pairing: Pairing, seat: int) -> dict[int, int]:
    """Return the seat's score against each opponent. If both are absent, both lose."""
    is_absent, rank = pairing.players[seat] in pairing.absent, pairing.ranks[seat]
    return {
        opponent: -1 if is_absent else (rank < other) - (rank > other)
        for index, (opponent, other) in enumerate(zip(pairing.players, pairing.ranks, strict=True))
        if index != seat
    }


def verdict_of(scores: Iterable[int]) -> Verdict:
    """Return "win" for being first alone, "draw" for a shared first place, and else "loss"."""
    worst = min(scores)
    return "win" if worst > 0 else "draw" if worst == 0 else "loss"


def verdict_in(pairing: Pairing, seat: int) -> Verdict:
    """Return the verdict that the match recorded for the seat, or else the one from the ranks."""
    recorded = pairing.verdicts[seat] if pairing.verdicts else None
    return recorded or verdict_of(duels(pairing, seat).values())


def standings(tournament: Tournament, pairings: Iterable[Pairing]) -> list[Standing]:
    """Return the standings, best first. Withdrawn players come last, and full ties go by seed."""
    tally, removed = _Tally(tournament), set(tournament.removed)
    for pairing in pairings:
        if pairing.match not in removed:
            tally.add(pairing)
    active = set(tournament.active)
    groups = [[row for row in tally.rows if (row.player in active) == is_in] for is_in in (1, 0)]
    for criterion in _CRITERIA[tournament.terms.format]:
        groups = [part for group in groups for part in tally.split(group, criterion)]
    ranked: list[Standing] = []
    for group in groups:
        for row in group:
            row.rank = len(ranked) + 1
            row.points = _shown(tally.units[row.player])
        ranked += group
    return ranked


class _Tally:
    def __init__(self, tournament: Tournament) -> None:
        self.rows = [Standing(player) for player in range(len(tournament.players))]
        self.units = [0] * len(self.rows)
        self._reached = [1] * len(self.rows)
        # A bye gives a point only in a Swiss, where it replaces a match that the other players can
        # win.
        self._bye_units = _UNIT if tournament.terms.format == "swiss" else 0

    def add(self, pairing: Pairing) -> None:
        if (winner := pairing.advances) is not None:
            self._reached[winner] = max(self._reached[winner], pairing.round + 1)
        for seat, player in enumerate(pairing.players):
            row = self.rows[player]
            if pairing.status == "bye":
                row.byes += 1
                self.units[player] += 0 if pairing.absent else self._bye_units
            elif pairing.status == "absent":
                row.absences += 1
                self.units[player] -= _UNIT
            elif pairing.ranks:
                scores = duels(pairing, seat)
                self.units[player] += _UNIT * sum(scores.values()) // len(scores)
                verdict = verdict_in(pairing, seat)
                row.walkovers += pairing.status == "walkover"
                row.wins += verdict == "win"
                row.draws += verdict == "draw"
                row.losses += verdict == "loss"
                for opponent, score in scores.items():
                    row.against[opponent] = row.against.get(opponent, 0) + score

    def split(self, tied: Sequence[Standing], criterion: str) -> list[list[Standing]]:
        by_value: defaultdict[float, list[Standing]] = defaultdict(list)
        for row in tied:
            value = self._value(row, tied, criterion)
            by_value[value].append(row)
            if criterion not in Standing.__struct_fields__:
                row.tie_breaks[criterion] = value
        return [by_value[value] for value in sorted(by_value, reverse=True)]

    def _value(self, row: Standing, tied: Sequence[Standing], criterion: str) -> float:
        match criterion:
            case "points":
                return self.units[row.player]
            case "wins":
                return row.wins
            case "head_to_head":
                return sum(row.against.get(other.player, 0) for other in tied)
            case "buchholz":
                return _shown(sum(self.units[opponent] for opponent in row.against))
            case _:
                return self._reached[row.player]


def _shown(units: int) -> float:
    return round(units / _UNIT, 3)
