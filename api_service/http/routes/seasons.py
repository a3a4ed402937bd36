"""These routes list the seasons and start a new one. Each season has its own highscores."""

from itertools import zip_longest

from fastapi import APIRouter
from pydantic import Field, field_validator

from api_service import _schemas as schemas
from api_service.context import _InjectedBackends
from api_service.http.admin_access import admin_router
from api_service.storage import seasons
from api_service.tournaments.schemas import Order
from shared._names.mentions import caseless

_public = APIRouter(prefix="/api/seasons", tags=["highscores"])
_private = admin_router("/api/seasons", "highscores")


class NewSeason(Order):
    name: str = Field(max_length=100)

    @field_validator("name")
    @classmethod
    def _is_one_visible_line(cls, name: str) -> str:
        name = " ".join(name.split())
        if not caseless(name) or any(character < " " for character in name):
            raise ValueError("It must not be blank, or hold control characters")
        return name


@_public.get("")
def list_seasons(stack: _InjectedBackends) -> schemas.Seasons:
    """List the seasons, newest first. The newest is the current one."""
    with stack.engine.connect() as sql:
        every = seasons.every(sql)
    found = [_described(season, following) for season, following in zip_longest(every, every[1:])]
    return schemas.Seasons(seasons=found[::-1])


@_private.post("")
def start_season(stack: _InjectedBackends, order: NewSeason) -> schemas.Season:
    """Start a new season, with empty highscores. Matches that end from now on belong to it."""
    return _described(seasons.start(stack.engine, order.name), None)


def _described(season: seasons.Season, following: seasons.Season | None) -> schemas.Season:
    return schemas.Season(
        id=season.id,
        name=season.name,
        current=following is None,
        started_at=schemas.moment(season.started_ms) if season.started_ms else None,
        ended_at=schemas.moment(following.started_ms) if following else None,
    )


router = APIRouter()
router.include_router(_public)
router.include_router(_private)
