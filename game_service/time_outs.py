"""Counts each seat's time-outs in a row, so that nobody waits again and again for a hung client."""

import math
from typing import Any

from games.contract import TIME_OUTS_IN_A_ROW, Rules
from shared._storage.matches import StoredMatch

_TRIAL_S = 2.0  # for the first prompt of one who was unresponsive in its last match


def carry_over(match: StoredMatch, time_outs: tuple[int, ...]) -> None:
    if any(time_outs):
        match.time_outs = list(time_outs)
        match.on_trial = [seat for seat, n in enumerate(time_outs) if n >= TIME_OUTS_IN_A_ROW]


def of(match: StoredMatch, seat: int) -> int:
    return match.time_outs[seat] if match.time_outs else 0


def set_count(match: StoredMatch, seat: int, in_a_row: int) -> bool:
    """Returns whether that is news."""
    in_a_row, before = min(in_a_row, TIME_OUTS_IN_A_ROW), of(match, seat)
    counts = list(match.time_outs) or [0] * len(match.conns)
    counts[seat] = in_a_row
    match.time_outs = counts if any(counts) else ()
    match.on_trial = [other for other in match.on_trial if other != seat] or ()
    return in_a_row != before


def allowance_s(match: StoredMatch, rules: Rules[Any, Any], state: Any) -> float:
    """How much of the running clock is worth waiting for; infinite for all of it."""

    def allowance(seat: int) -> float:
        if of(match, seat) < TIME_OUTS_IN_A_ROW:
            return math.inf
        return _TRIAL_S if seat in match.on_trial else 0

    return max(map(allowance, rules.awaited(state)), default=math.inf)
