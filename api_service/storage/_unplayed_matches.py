"""Tells a match that was played from one that its losers gave away without playing."""

from games import causes
from games.messages import Action
from shared._messages.common import MatchResult
from shared._storage.packing import encode, readable_steps_of, unpack_replay

_ENDED_BY_NO_MOVE = ("forfeit", "illegal_move")  # the last step is an action, but no move
_LAPSES = [encode(kind.__struct_config__.tag) for kind in (causes.Leave, causes.TimeOut)]


def is_rated(result: MatchResult) -> bool:
    """Not if it was given away, and no loser had made a legal move. A tournament's always is."""
    if result.tournament or result.outcome is None or not result.replay:
        return True
    is_thrown = result.reason in _ENDED_BY_NO_MOVE
    if not is_thrown and not any(tag in result.replay for tag in _LAPSES):
        return True  # so that few replays need decoding
    losers = {seat for seat, one in enumerate(result.outcome.placings) if one.verdict == "loss"}
    steps = readable_steps_of(unpack_replay(result.replay))
    theirs = [step.cause for step in (steps[:-1] if is_thrown else steps) if step.seat in losers]
    if not losers or any(isinstance(cause, Action) for cause in theirs):
        return True
    has_left = any(isinstance(cause, causes.Leave) for cause in theirs)
    has_timed_out = any(isinstance(step.cause, causes.TimeOut) for step in steps)
    return not (is_thrown or has_left or has_timed_out)
