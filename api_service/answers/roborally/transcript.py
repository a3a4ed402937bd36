"""This module turns a stored RoboRally race into two file formats.

They are those of the original server, which the university course used before Parlour.
"""

from games.roborally.messages import OtherAsked, Over, TimedOut
from shared._messages.common import MatchResult
from shared._storage.packing import steps_of, unpack_replay
from shared.realms.roborally.wire import lines_of


def replay_lines(packed: bytes) -> list[str]:
    replay = unpack_replay(packed)
    # The prelude holds the lines that the players were sent before the race started.
    lines = list(replay.options.get("prelude", ()))
    for step in steps_of(replay):
        for audience, event in step.events:
            # A negative audience means everyone, or everyone except certain seats.
            is_public = audience < 0
            if is_public and not isinstance(event, OtherAsked | TimedOut):
                lines += lines_of(event)
            if isinstance(event, Over):
                break  # The remaining events only say that the players left.
    return lines


def ranking_lines(result: MatchResult) -> list[str]:
    """Return the ranking in German, like the statistics file of the original server."""
    assert result.outcome
    seats = sorted(zip(result.outcome.placings, result.names, strict=True), key=lambda s: s[0].rank)
    return [
        f"Spiel: {result.label}",
        *(
            f"Platz {placing.rank}: {name} (Checkpoints: {placing.score})"
            for placing, name in seats
        ),
    ]
