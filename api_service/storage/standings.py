"""Turns outcomes into ratings and win counts."""

from collections.abc import Sequence
from typing import Any

from openskill.models import PlackettLuce

from games.contract import Placing, Rules

Standing = dict[str, Any]  # the columns of a `StandingRow`

_MODEL = PlackettLuce()
_COUNTED_IN = {"win": "wins", "draw": "draws", "loss": "losses"}


def new_standing(game: str, key: str) -> Standing:
    return {
        "game": game,
        "player_key": key,
        "player": key,
        "best_score": None,
        "mu": _MODEL.mu,
        "sigma": _MODEL.sigma,
        "rating": 0.0,
        "played": 0,
        "wins": 0,
        "draws": 0,
        "losses": 0,
    }


def count_match(
    rules: Rules[Any, Any], standings: Sequence[Standing], placings: Sequence[Placing]
) -> None:
    """Updates each seat's standing. One without a verdict is an opponent, but stays as it is."""
    teams = [[_MODEL.rating(standing["mu"], standing["sigma"])] for standing in standings]
    if len(teams) > 1:
        teams = _MODEL.rate(teams, ranks=[placing.rank for placing in placings])
    better = min if rules.low_score_is_best else max
    for standing, placing, (skill,) in zip(standings, placings, teams, strict=True):
        if placing.verdict is None:
            continue
        standing.update(mu=skill.mu, sigma=skill.sigma, rating=skill.ordinal())
        standing["played"] += 1
        standing[_COUNTED_IN[placing.verdict]] += 1
        if placing.score is not None:
            best = standing["best_score"]
            standing["best_score"] = placing.score if best is None else better(best, placing.score)
