"""This module adds up one program's results, move times and faults in `parlour spar`."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import NormalDist

from workbench.faults import Fault, Kind

_Z = NormalDist().inv_cdf(0.975)
_KEPT_INCIDENTS = 10_000


@dataclass(frozen=True)
class Incident:
    match: int
    kind: Kind
    detail: str
    stderr: tuple[str, ...] = ()


@dataclass
class Tally:
    name: str
    wins: int = 0
    draws: int = 0
    losses: int = 0
    points: float = 0
    moves: int = 0
    seconds: float = 0
    slowest_s: float = 0
    counts: Counter[Kind] = field(default_factory=Counter)
    incidents: list[Incident] = field(default_factory=list)

    @property
    def matches(self) -> int:
        return self.wins + self.draws + self.losses

    @property
    def score(self) -> float:
        return self.points / (self.matches or 1)

    @property
    def interval(self) -> tuple[float, float]:
        """Return Wilson's 95% confidence interval for the score.

        The formula assumes that each match is won or lost. With draws, the interval is only wider
        than it needs to be.
        """
        n, score = self.matches, self.score
        if not n:
            return 0, 1
        middle = (score + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
        half = _Z * math.sqrt(score * (1 - score) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
        return max(0, min(score, middle - half)), min(1, max(score, middle + half))

    @property
    def mean_s(self) -> float:
        return self.seconds / (self.moves or 1)

    def add_match(self, rank: float, others: Sequence[float]) -> None:
        """Count one match, given this program's rank and the other players' ranks.

        As in a tournament, first place alone is a win, and a shared first place is a draw. A
        program that crashed or did not come has an infinite rank, and loses to everybody.
        """
        if math.isinf(rank):
            self.losses += 1
            return
        self.wins += rank < min(others)
        self.draws += rank == min(others)
        self.losses += rank > min(others)
        self.points += sum((rank < other) + (rank == other) / 2 for other in others) / len(others)

    def add_moves(self, seconds: Sequence[float]) -> None:
        self.moves += len(seconds)
        self.seconds += sum(seconds)
        self.slowest_s = max([self.slowest_s, *seconds])

    def add_fault(self, match: int, fault: Fault, stderr: Sequence[str] = ()) -> None:
        self.counts[fault.kind] += 1
        if len(self.incidents) < _KEPT_INCIDENTS:
            self.incidents.append(Incident(match, fault.kind, str(fault), tuple(stderr)))
