"""A standing's place in each highscore list, as bytes that sort best first.

One column then serves as a list's order, its cursor and its test for a tie, in both databases.
"""

import struct
from typing import Literal, get_args

from api_service.storage.standings import Standing
from shared._games.catalogue import KNOWN

Sort = Literal["rating", "wins", "played", "best_score"]
SORTS: tuple[Sort, ...] = get_args(Sort)

_MOST = 2**32 - 1
_MIDDLE = 2**31
_RATING_STEPS = 10**9  # per point: what differs by less is rounding
_record, _number = struct.Struct(">QII").pack, struct.Struct(">I").pack


def sort_keys(standing: Standing) -> tuple[bytes, bytes, bytes, bytes]:
    """In the order of `SORTS`. Ties go by rating, then by more wins, then by fewer losses."""
    rating = 2**63 - round(standing.rating * _RATING_STEPS)
    record = _record(rating, _MOST - standing.wins, standing.losses)
    if standing.best_score is None:
        score = _MOST
    elif KNOWN[standing.game].low_score_is_best:
        score = _MIDDLE + standing.best_score
    else:
        score = _MIDDLE - standing.best_score
    return (
        record,
        _number(_MOST - standing.wins) + record,
        _number(_MOST - standing.played) + record,
        _number(score) + record,
    )


def after_all_who_played(matches: int) -> bytes:
    """In the list by `played`, it parts those with at least so many from those with fewer."""
    return _number(_MOST - matches) + b"\xff"
