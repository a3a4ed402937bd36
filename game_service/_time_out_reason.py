"""This module explains a time-out to the student whose client was too slow."""

from games.causes import TimeOut
from games.contract import TIME_OUTS_IN_A_ROW, Step
from games.messages import Message, Refused
from shared._storage.matches import StoredMatch


def time_out_reason(match: StoredMatch, seat: int, cause: Message, step: Step) -> str | None:
    """Return the entry for the log of refused lines of a seat that timed out in this step.

    Return None if the rules have given that seat a reason of their own.
    """
    if any(type(event) is Refused and audience >> seat & 1 for audience, event in step.events):
        return None
    if isinstance(cause, TimeOut) and cause.early:
        fault = f"you timed out {TIME_OUTS_IN_A_ROW} times in a row and got no full turn time"
    else:
        fault = f"your time of {match.clock_s or 0:g} s ran out"
    if step.outcome is None:
        return f"{fault}, so the match went on without your move"
    has_lost = step.outcome.placings[seat].verdict == "loss"
    return f"{fault}, and you lost the match" if has_lost else fault
