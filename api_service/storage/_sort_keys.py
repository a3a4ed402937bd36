"""This module gives a standing one sort key for each highscore list.

A standing holds one player's rating and totals. A key is a string of bytes, and a better player's
key sorts earlier. So in both SQLite and PostgreSQL, one column is enough to order a list, to say
where its next page starts and to detect ties.
"""

import struct
from typing import Literal, get_args

from api_service.storage.standings import Standing
from shared._games.catalogue import KNOWN

Sort = Literal["rating", "wins", "played", "best_score"]
SORTS: tuple[Sort, ...] = get_args(Sort)

_MAX_UINT32 = 2**32 - 1
_MIDDLE = 2**31  # This offset lets an unsigned number hold a negative score too.
# One rating point is divided into this many steps. Smaller differences are only rounding errors.
_RATING_STEPS = 10**9
_pack_tie_break, _pack_number = struct.Struct(">QII").pack, struct.Struct(">I").pack


def sort_keys(standing: Standing) -> tuple[bytes, bytes, bytes, bytes]:
    """Return the standing's sort keys, in the order of `SORTS`.

    Ties are broken by the higher rating, then by more wins, then by fewer losses.
    """
    rating = 2**63 - round(standing.rating * _RATING_STEPS)
    tie_break = _pack_tie_break(rating, _MAX_UINT32 - standing.wins, standing.losses)
    if standing.best_score is None:
        score = _MAX_UINT32
    elif KNOWN[standing.game].low_score_is_best:
        score = _MIDDLE + standing.best_score
    else:
        score = _MIDDLE - standing.best_score
    return (
        tie_break,
        _pack_number(_MAX_UINT32 - standing.wins) + tie_break,
        _pack_number(_MAX_UINT32 - standing.played) + tie_break,
        _pack_number(score) + tie_break,
    )


def after_all_who_played(matches: int) -> bytes:
    """Return a key that splits the list that is sorted by `played`.

    Players with at least this many matches sort before the key, and all others after it.
    """
    return _pack_number(_MAX_UINT32 - matches) + b"\xff"
