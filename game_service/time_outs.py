"""This module counts how many times in a row each seat has timed out.

After `TIME_OUTS_IN_A_ROW` time-outs, a seat counts as unresponsive, and the match stops waiting for
it. So the other players do not wait again and again for a client that hangs.
"""

import math
from typing import Any

from games.contract import TIME_OUTS_IN_A_ROW, Rules
from shared._games.trial_clock import TRIAL_S
from shared._storage.matches import StoredMatch


def carry_over(match: StoredMatch, time_outs: tuple[int, ...]) -> None:
    """Start the match with the counts that its players had at the end of their last match."""
    if any(time_outs):
        match.time_outs = list(time_outs)
        match.on_trial = [seat for seat, n in enumerate(time_outs) if n >= TIME_OUTS_IN_A_ROW]


def of(match: StoredMatch, seat: int) -> int:
    """Return how many times in a row the seat has timed out."""
    return match.time_outs[seat] if match.time_outs else 0


def set_count(match: StoredMatch, seat: int, in_a_row: int) -> bool:
    """Set the seat's number of time-outs in a row, and return true if the number changed."""
    in_a_row, before = min(in_a_row, TIME_OUTS_IN_A_ROW), of(match, seat)
    counts = list(match.time_outs) or [0] * len(match.conns)
    counts[seat] = in_a_row
    match.time_outs = counts if any(counts) else ()
    match.on_trial = [other for other in match.on_trial if other != seat] or ()
    return in_a_row != before


def allowance_s(match: StoredMatch, rules: Rules[Any, Any], state: Any) -> float:
    """Return how many seconds to wait for the seats that must act.

    Infinity means the full time of the running clock.
    """

    def allowance(seat: int) -> float:
        if of(match, seat) < TIME_OUTS_IN_A_ROW:
            return math.inf
        return TRIAL_S if seat in match.on_trial else 0

    return max(map(allowance, rules.awaited(state)), default=math.inf)
