"""Tells a match that was played from one that its losers merely walked away from."""

from games import causes
from games.messages import Action
from shared.messages import MatchResult
from shared.packing import encode, readable_steps_of, unpack_replay

_LEAVE = encode(causes.Leave.__struct_config__.tag)


def is_rated(result: MatchResult) -> bool:
    """Not if a loser forfeited or left, and no loser had moved. A tournament's always is."""
    is_forfeit = result.reason == "forfeit"
    if result.tournament or result.outcome is None or not result.replay:
        return True
    if not is_forfeit and _LEAVE not in result.replay:  # so that few replays need decoding
        return True
    losers = {seat for seat, one in enumerate(result.outcome.placings) if one.verdict == "loss"}
    steps = readable_steps_of(unpack_replay(result.replay))
    if is_forfeit:
        steps = steps[:-1]  # that action is no move
    theirs = [step.cause for step in steps if step.seat in losers]
    gave_up = is_forfeit or any(isinstance(cause, causes.Leave) for cause in theirs)
    return not gave_up or any(isinstance(cause, Action) for cause in theirs)
