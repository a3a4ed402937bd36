"""These routes show a team its own matches and traffic. Each needs the team's token."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Query, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, Field

from api_service import _schemas as schemas
from api_service._teams import traffic
from api_service.context import _InjectedBackends
from api_service.http.cursors import Page
from api_service.http.routes.matches import list_matches
from api_service.storage import _teams as stored_teams
from api_service.storage._teams import StoredTeam

router = APIRouter(prefix="/api/team", tags=["teams"], responses={401: {"model": schemas.Problem}})
_read_bearer = HTTPBearer(auto_error=False)


def _signed_in_team(
    backends: _InjectedBackends,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_read_bearer)],
    response: Response,
) -> StoredTeam:
    response.headers["Cache-Control"] = "no-store"
    with backends.engine.connect() as sql:
        if bearer and (team := stored_teams.with_token(sql, bearer.credentials)):
            return team
    problem = "This needs your team's token, not its login, as in: Authorization: Bearer <token>."
    raise HTTPException(401, problem, headers={"WWW-Authenticate": "Bearer"})


OwnTeam = Annotated[StoredTeam, Depends(_signed_in_team)]


class TeamInfo(BaseModel):
    name: str
    added_at: datetime
    keeps_traffic: bool = Field(description="This is false if `teams.traffic_mb` is 0")


class TrafficLine(BaseModel):
    at: datetime
    realm: str
    connection: int = Field(description="This number tells the team's connections apart")
    match: int | None
    sender: Literal["client", "server", "note"] = Field(
        description="A note is a remark for you, which was not sent to the client"
    )
    text: str = Field(description="The line or frame. Keys and passwords are replaced by ***")
    reason: str | None = Field(description="Why the server refused this line, if it did")


class Traffic(BaseModel):
    lines: list[TrafficLine] = Field(description="The oldest line comes first")
    cursor: str = Field(description="Pass this as `after` to get the lines that follow")
    has_earlier: bool = Field(description="Earlier lines are kept. Get them with `after=0-0.0`")
    has_more: bool = Field(description="More lines follow already")
    deleted_until: datetime | None = Field(
        description="The team's lines up to this time were deleted to make room, if any were"
    )
    has_gap: bool = Field(description="Lines that followed `after` have been deleted")


@router.get("")
def show_team(backends: _InjectedBackends, team: OwnTeam) -> TeamInfo:
    """Show the team that the token belongs to."""
    return TeamInfo(
        name=team.name,
        added_at=schemas.moment(team.added_ms),
        keeps_traffic=backends.settings.teams.traffic_mb > 0,
    )


@router.get("/matches")
async def list_team_matches(
    backends: _InjectedBackends, team: OwnTeam, paging: Page, game: str | None = None
) -> schemas.Matches:
    """List the team's running matches and then its finished ones, each newest first."""
    return await list_matches(backends, paging, game, player=team.name)


@router.get("/traffic")
async def show_traffic(
    backends: _InjectedBackends,
    team: OwnTeam,
    after: Annotated[
        str | None,
        Query(pattern=traffic.CURSOR_PATTERN, description="A cursor. Default: the latest lines"),
    ] = None,
    match: Annotated[int | None, Query(ge=0, description="Only the lines of this match")] = None,
    limit: Annotated[int, Query(ge=1, le=5000)] = 500,
) -> Traffic:
    """List the lines that the team's clients and the server have sent each other."""
    page = await traffic.read(backends, team.name, after, match, limit)
    lines = [
        TrafficLine(
            at=schemas.moment(line.at_ms),
            realm=line.realm,
            connection=line.connection,
            match=line.match or None,
            sender=line.sender,
            text=line.text,
            reason=line.reason or None,
        )
        for line in page.lines
    ]
    return Traffic(
        lines=lines,
        cursor=page.cursor,
        has_earlier=page.has_earlier,
        has_more=page.has_more,
        deleted_until=schemas.moment(page.deleted_until_ms) if page.deleted_until_ms else None,
        has_gap=page.has_gap,
    )
