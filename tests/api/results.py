"""Builds match results for the tests to record, and computes their standings independently."""

from collections import defaultdict
from itertools import count
from time import time

from openskill.models import PlackettLuce

from api_service.recording import _maintenance as maintenance
from games import causes
from games.contract import Outcome, Placing
from games.duel import Forfeit
from games.registry import GAMES
from shared._messages.common import MatchResult
from shared._settings.loading import AllSettings
from shared._storage.matches import LoggedStep, Replay, rules_of
from shared._storage.packing import encode, pack
from shared.realms import REALM_OF_GAME

_numbers = count(1)


def replay(names, *steps, **options):
    """Return a packed replay. Each step is a pair of a seat and a cause."""
    logged = [LoggedStep(0, seat, cause, []) for seat, cause in [(-1, causes.Start()), *steps]]
    return pack(Replay(list(names), options, 1, len(logged), b"".join(map(encode, logged))))


def played(*names, game="reversi", ranks=None, scores=None, cheated=False, **more):
    """Return a result that ends now. The first name wins, unless `ranks` says otherwise."""
    ranks = ranks or range(1, len(names) + 1)
    best = "draw" if list(ranks).count(min(ranks)) > 1 else "win"
    placings = tuple(
        Placing(best if rank == min(ranks) else "loss", rank, score)
        for rank, score in zip(ranks, scores or [None] * len(names), strict=True)
    )
    reason = more.get("reason", "played_out")
    fields = {"outcome": Outcome(reason, placings, cheated), "reason": reason, "replay": b""}
    fields |= {"ended_ms": int(time() * 1000), **more}
    return MatchResult(next(_numbers) << 6 | GAMES[game].number, list(names), **fields)


def forfeited(winner, loser, **more):
    """Return the result of a match that the loser gave up before making a move."""
    log = replay([winner, loser], (1, Forfeit()))
    return played(winner, loser, reason="forfeit", replay=log, **more)


def finish_corrections(engine):
    while maintenance.correct(engine, AllSettings()):
        pass


def recount(results):
    """Compute the standings of one game with OpenSkill itself.

    The result maps each name key to the player's record and to the rating after each match.
    """
    model = PlackettLuce()
    skills = defaultdict(model.rating)
    records = {}
    for result in results:
        if result.outcome is None or result.outcome.cheated:
            continue
        rules, placings = rules_of(result.match), result.outcome.placings
        keys = [REALM_OF_GAME[rules.id].name_key(name) for name in result.names]
        teams = [[model.rating(skills[key].mu, skills[key].sigma)] for key in keys]
        after = model.rate(teams, ranks=[one.rank for one in placings])
        for key, placing, (skill,) in zip(keys, placings, after, strict=True):
            own = records.setdefault(key, {"verdicts": [], "scores": [], "history": {}})
            own["verdicts"].append(placing.verdict)
            own["scores"] += [] if placing.score is None else [placing.score]
            if keys.count(key) == 1 and (result.reason != "forfeit" or result.tournament):
                skills[key] = skill
                own["history"][result.match] = skill.ordinal()
    return {
        key: {
            "rating": skills[key].ordinal(),
            "uncertainty": skills[key].sigma,
            "played": len(own["verdicts"]),
            "wins": own["verdicts"].count("win"),
            "draws": own["verdicts"].count("draw"),
            "losses": own["verdicts"].count("loss"),
            "best_score": (min if rules.low_score_is_best else max)(own["scores"], default=None),
            **{f"after {match}": rating for match, rating in own["history"].items()},
        }
        for key, own in records.items()
    }
