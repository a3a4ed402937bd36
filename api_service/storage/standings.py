"""This module turns the outcomes of matches into ratings and counts of wins."""

import math
from collections.abc import Sequence
from typing import Any

from msgspec import Struct
from openskill.models import PlackettLuce

from games.contract import Placing, Rules

Skill = tuple[float, float]  # A skill is OpenSkill's mu (the estimate) and sigma (its uncertainty).
_MODEL = PlackettLuce()
PROVISIONAL_BELOW = 10  # A rating is provisional until the player has this many rated matches.


class Standing(Struct, gc=False):
    """This is a lightweight copy of a `StandingRow`: one player's totals on a leaderboard.

    It must be cheap to create, because recording handles two of them for every match.
    """

    game: str
    player_key: str
    player: str = ""
    mu: float = _MODEL.mu
    sigma: float = _MODEL.sigma
    rating: float = 0.0
    played: int = 0
    wins: int = 0
    draws: int = 0
    losses: int = 0
    best_score: int | None = None
    rated: int = 0


def count_match(
    rules: Rules[Any, Any],
    standings: Sequence[Standing],
    placings: Sequence[Placing],
    rated: bool = True,
) -> list[float | None]:
    """Update each seat's standing. Return each seat's new rating, or None where it is unchanged.

    A seat without a verdict (win, draw or loss) counts as an opponent, but its own standing does
    not change. One player can have two seats, if two names that were once different have the same
    key. That player gets both verdicts, but the match does not change their rating.
    """
    before = [(standing.mu, standing.sigma) for standing in standings]
    rate = rate_duel if len(before) == 2 else rate_table
    after = rate(before, [placing.rank for placing in placings])
    better = min if rules.low_score_is_best else max
    judged = [
        standing.player_key
        for standing, placing in zip(standings, placings, strict=True)
        if placing.verdict
    ]
    ratings: list[float | None] = []
    for standing, placing, (mu, sigma) in zip(standings, placings, after, strict=True):
        ratings.append(None)
        if placing.verdict is None:
            continue
        if rated and judged.count(standing.player_key) == 1:
            standing.mu, standing.sigma, standing.rated = mu, sigma, standing.rated + 1
            standing.rating = ratings[-1] = mu - 3 * sigma
        standing.played += 1
        standing.wins += placing.verdict == "win"
        standing.draws += placing.verdict == "draw"
        standing.losses += placing.verdict == "loss"
        if placing.score is not None:
            best = standing.best_score
            standing.best_score = placing.score if best is None else better(best, placing.score)
    return ratings


def rate_table(skills: list[Skill], ranks: list[int]) -> list[Skill]:
    if len(skills) < 2:
        return skills
    teams = _MODEL.rate([[_MODEL.rating(*skill)] for skill in skills], ranks=list(ranks))
    return [(player.mu, player.sigma) for (player,) in teams]


def rate_duel(skills: list[Skill], ranks: list[int]) -> list[Skill]:
    """Return the same as `rate_table` for two players, but from a direct formula.

    This is faster, because the library spends most of its time copying and checking its arguments.
    A test checks that both functions agree.
    """
    (mu, sigma), (other_mu, other_sigma) = skills
    sigma, other_sigma = math.hypot(sigma, _MODEL.tau), math.hypot(other_sigma, _MODEL.tau)
    spread = math.hypot(sigma, other_sigma, _MODEL.beta, _MODEL.beta)
    expected = 1 / (1 + math.exp((other_mu - mu) / spread))
    surprise = (0.5 if ranks[0] == ranks[1] else ranks[0] < ranks[1]) - expected
    information = expected * (1 - expected)
    return [
        (
            mean + deviation**2 / spread * gain,
            deviation * math.sqrt(max(1 - (deviation / spread) ** 3 * information, _MODEL.kappa)),
        )
        for mean, deviation, gain in ((mu, sigma, surprise), (other_mu, other_sigma, -surprise))
    ]
