"""Tells /play the id and the clock of its match, which the Hanze protocol does not send."""

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from api_service.context import _InjectedBackends, rules_named
from api_service.http import live
from shared._games.trial_clock import TRIAL_S

router = APIRouter()  # The router of /api/play includes this one.


class RunningMatch(BaseModel):
    id: int
    players: list[str] = Field(description="The names that the clients use, by seat")
    turn_seconds: float | None = Field(description="The time for a move; null if there is no limit")
    first_move_seconds: list[float | None] = Field(
        description="By seat. It is shorter for an entrant who has run out of time again and again"
    )


@router.get("/match")
async def find_running_match(stack: _InjectedBackends, game: str, player: str) -> RunningMatch:
    """Find the match that a player is in, and its clock."""
    ids = await live.live_ids(stack.reader, rules_named(game).id, None)
    for match_id, match in (await live.live_matches(stack.reader, ids)).items():
        if player not in match.names:
            continue
        trial_s = min(TRIAL_S, match.clock_s) if match.clock_s else None
        seats = range(len(match.names))
        first = [trial_s if seat in match.on_trial else match.clock_s for seat in seats]
        return RunningMatch(
            id=match_id, players=match.names, turn_seconds=match.clock_s, first_move_seconds=first
        )
    raise HTTPException(404, f"{player[:100]} is not in a running match of this game.")
