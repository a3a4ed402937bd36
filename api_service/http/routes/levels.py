"""This route lists the levels of strength of the built-in bots."""

from fastapi import APIRouter

from games.registry import GAMES
from shared._games.levels import levels_of

router = APIRouter(prefix="/api", tags=["play"])


@router.get("/levels")
async def list_levels() -> dict[str, list[str]]:
    """List the levels of each game's built-in bot, weakest first."""
    return {game: list(levels_of(game)) for game in GAMES}
