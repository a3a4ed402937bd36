"""This module turns a stored RoboRally race into the file formats of the course's server."""

from games.roborally.messages import OtherAsked, Over, TimedOut
from shared._messages.common import MatchResult
from shared._storage.packing import steps_of, unpack_replay
from shared.realms.roborally.wire import lines_of


def replay_lines(packed: bytes) -> list[str]:
    replay = unpack_replay(packed)
    lines = list(replay.options.get("prelude", ()))
    for step in steps_of(replay):
        for audience, event in step.events:
            is_for_table = audience < 0
            if is_for_table and not isinstance(event, OtherAsked | TimedOut):
                lines += lines_of(event)
            if isinstance(event, Over):
                break  # The remaining events only say that the players left.
    return lines


def ranking_lines(result: MatchResult) -> list[str]:
    """Return the ranking in German, like the statistics file of the course's server."""
    assert result.outcome
    seats = sorted(zip(result.outcome.placings, result.names, strict=True), key=lambda s: s[0].rank)
    return [
        f"Spiel: {result.label}",
        *(
            f"Platz {placing.rank}: {name} (Checkpoints: {placing.score})"
            for placing, name in seats
        ),
    ]
