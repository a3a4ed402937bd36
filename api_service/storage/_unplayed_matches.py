"""This module detects matches that the losers gave away without playing. They are not rated."""

from games import causes
from games.messages import Action
from shared._messages.common import MatchResult
from shared._storage.packing import encode, readable_steps_of, unpack_replay

# With these reasons, the last step of the match is a player's action but not a legal move.
_ENDED_BY_NO_MOVE = ("forfeit", "illegal_move")
_LEAVE_AND_TIMEOUT_TAGS = [
    encode(kind.__struct_config__.tag) for kind in (causes.Leave, causes.TimeOut)
]


def is_rated(result: MatchResult) -> bool:
    """Return true if the match should change the players' ratings.

    It should not if it was given away (by a forfeit, an illegal move, leaving or a timeout) before
    any loser had made a legal move. A tournament's match is always rated.
    """
    if result.tournament or result.outcome is None or not result.replay:
        return True
    is_forfeited = result.reason in _ENDED_BY_NO_MOVE
    if not is_forfeited and not any(tag in result.replay for tag in _LEAVE_AND_TIMEOUT_TAGS):
        return True  # This shortcut means that few replays have to be decoded.
    losers = {
        seat for seat, placing in enumerate(result.outcome.placings) if placing.verdict == "loss"
    }
    steps = readable_steps_of(unpack_replay(result.replay))
    causes_by_losers = [
        step.cause for step in (steps[:-1] if is_forfeited else steps) if step.seat in losers
    ]
    if not losers or any(isinstance(cause, Action) for cause in causes_by_losers):
        return True
    has_left = any(isinstance(cause, causes.Leave) for cause in causes_by_losers)
    has_timed_out = any(isinstance(step.cause, causes.TimeOut) for step in steps)
    return not (is_forfeited or has_left or has_timed_out)
