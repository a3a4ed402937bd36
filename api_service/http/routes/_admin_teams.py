"""These admin routes add, list, reset and remove teams, and show who played a match."""

import unicodedata
from asyncio import to_thread
from collections import Counter
from datetime import datetime
from time import time
from typing import Literal

from fastapi import HTTPException, Response
from pydantic import BaseModel, Field

from api_service._schemas import moment
from api_service._teams import traffic
from api_service._teams.publishing import publish_and_wait
from api_service.context import Backends, _InjectedBackends, _UpToDateBackends
from api_service.http import live
from api_service.http.admin_access import admin_router
from api_service.http.routes.matches import MatchId
from api_service.recording import _maintenance as maintenance
from api_service.storage import _addresses as addresses
from api_service.storage import _teams as stored_teams
from api_service.tournaments.schemas import Order
from shared._names.mentions import caseless
from shared._storage.matches import ReplayHead
from shared._storage.packing import Unpacker
from shared._teams.directory import MAX_TEAMS
from shared._teams.names import fault_of_team_name
from shared.streams.layout import collection_key

router = admin_router("/api/admin", "teams")
_FAULTS_IN_MESSAGE = 5
_unpack_head = Unpacker(ReplayHead)
_EARLIER_MATCHES = "How many matches that still count this name had before it became a team"
_IS_ACTIVE = "False if a gateway does not know the change yet. It learns it within seconds"


class NewTeams(Order):
    names: list[str] = Field(min_length=1, max_length=MAX_TEAMS)
    earlier_results: Literal["keep", "void"] = Field(
        default="keep", description="What happens to matches that anyone played under these names"
    )
    skip_existing: bool = Field(default=False, description="Leave out names that are teams already")


class TeamSecrets(BaseModel):
    name: str
    login: str = Field(description="The team's clients use this as their name")
    token: str = Field(description="This opens the page /team and the routes under /api/team")


class AddedTeams(BaseModel):
    teams: list[TeamSecrets]
    skipped: list[str] = Field(description="These were teams already, and have not changed")
    earlier_matches: dict[str, int] = Field(description=f"{_EARLIER_MATCHES}, if it had any")
    voided: int = Field(description="How many earlier matches were voided")
    active: bool = Field(description=_IS_ACTIVE)


class TeamsPreview(BaseModel):
    names: list[str] = Field(description="These teams would be added")
    skipped: list[str]
    earlier_matches: dict[str, int]


class ResetTeam(TeamSecrets):
    active: bool = Field(description=_IS_ACTIVE)


class ListedTeam(BaseModel):
    name: str
    added_at: datetime
    earlier_matches: int = Field(description=_EARLIER_MATCHES)


class Teams(BaseModel):
    total: int
    guests: Literal["rated", "unrated", "refused"] = Field(description="The setting `teams.guests`")
    teams: list[ListedTeam]


class VoidedMatches(BaseModel):
    voided: int


class SeatAddresses(BaseModel):
    seat: int
    player: str
    addresses: list[str] = Field(description="There are several if the seat was taken over")


class MatchAddresses(BaseModel):
    match: int
    kept_days: float = Field(description="Addresses are deleted this long after a match began")
    seats: list[SeatAddresses]


@router.get("/teams")
def list_teams(backends: _UpToDateBackends) -> Teams:
    """List all teams. Their logins and tokens cannot be shown, because only hashes are stored."""
    with backends.engine.connect() as sql:
        stored = stored_teams.every(sql)
        earlier = stored_teams.count_earlier_matches(sql, {t.name: t.added_ms for t in stored})
    teams = [
        ListedTeam(name=t.name, added_at=moment(t.added_ms), earlier_matches=earlier[t.name])
        for t in stored
    ]
    return Teams(total=len(teams), guests=backends.settings.teams.guests, teams=teams)


@router.post("/teams/preview")
def preview_teams(backends: _UpToDateBackends, wanted: NewTeams) -> TeamsPreview:
    """Say what adding these teams would do, and change nothing."""
    names = _checked_names(wanted.names)
    with backends.engine.connect() as sql:
        new = stored_teams.new_names(sql, names, skip_existing=wanted.skip_existing)
        earlier = stored_teams.count_earlier_matches(sql, dict.fromkeys(new, int(time() * 1000)))
    skipped = sorted(set(names) - set(new))
    # The `+` removes the names whose count is 0.
    return TeamsPreview(names=new, skipped=skipped, earlier_matches=+earlier)


@router.post("/teams", status_code=201)
async def add_teams(
    backends: _UpToDateBackends, wanted: NewTeams, response: Response
) -> AddedTeams:
    """Add all of these teams, or none. The answer shows their logins and tokens this once."""
    preview = await to_thread(preview_teams, backends, wanted)
    void_for = list(preview.earlier_matches) if wanted.earlier_results == "void" else []
    # A former team of that name may have left traffic, if Redis was down when it was removed.
    await traffic.delete(backends, *preview.names)
    added, voided = await to_thread(stored_teams.add, backends.engine, preview.names, void_for)
    # From here on nothing may fail, because the answer has the only copy of the secrets.
    is_active = await publish_and_wait(backends) if added else True
    if voided:
        await maintenance.catch_up(backends)
    response.headers["Cache-Control"] = "no-store"
    return AddedTeams(
        teams=[TeamSecrets(**secrets._asdict()) for secrets in added],
        skipped=preview.skipped,
        earlier_matches=preview.earlier_matches,
        voided=voided,
        active=is_active,
    )


@router.post("/teams/{name}/reset")
async def reset_team(backends: _InjectedBackends, name: str, response: Response) -> ResetTeam:
    """Give a team a new login and token. This disconnects it, and aborts its matches."""
    secrets = await to_thread(stored_teams.reset, backends.engine, name)
    response.headers["Cache-Control"] = "no-store"
    return ResetTeam(active=await publish_and_wait(backends), **secrets._asdict())


@router.post("/teams/{name}/void-earlier")
async def void_earlier_matches(backends: _UpToDateBackends, name: str) -> VoidedMatches:
    """Void the matches that anyone played under this name before it became a team."""
    voided = await to_thread(stored_teams.void_earlier_matches, backends.engine, name)
    await maintenance.catch_up(backends)
    return VoidedMatches(voided=voided)


@router.delete("/teams/{name}", status_code=204)
async def remove_team(backends: _InjectedBackends, name: str) -> None:
    """Remove a team, and disconnect its clients. Its results stay, and anyone can take its name."""
    removed = await to_thread(stored_teams.remove, backends.engine, name)
    await publish_and_wait(backends)
    await traffic.delete(backends, removed)


@router.get("/matches/{match_id}/addresses")
async def show_addresses(backends: _UpToDateBackends, match_id: MatchId) -> MatchAddresses:
    """Show the address from which each seat of a match is or was played."""
    days = backends.settings.teams.address_days
    seats = await _running_seats(backends, match_id) or await to_thread(
        _stored_seats, backends, match_id
    )
    if not seats:
        raise HTTPException(404, f"There is no match {match_id}, or it is being recorded now.")
    is_kept = match_id >= addresses.first_match_with_addresses(days)
    return MatchAddresses(
        match=match_id,
        kept_days=days,
        seats=[
            SeatAddresses(seat=seat, player=player, addresses=text.split() if is_kept else [])
            for seat, (player, text) in enumerate(seats)
        ],
    )


def _stored_seats(backends: Backends, match_id: int) -> list[tuple[str, str]]:
    with backends.engine.connect() as sql:
        return addresses.of_match(sql, match_id)


async def _running_seats(backends: Backends, match_id: int) -> list[tuple[str, str]]:
    key = collection_key("game", str(backends.reader.layout.game_partition(match_id)), "replays")
    match = (await live.live_matches(backends.reader, [match_id])).get(match_id)
    (head,) = await backends.reader.pipeline([("HGET", key, match_id)])
    if match is None or head is None:
        return []
    by_seat = _unpack_head(head).addresses or [""] * len(match.players)
    return list(zip(match.players, by_seat, strict=True))


def _checked_names(typed: list[str]) -> list[str]:
    names = [unicodedata.normalize("NFC", name.strip()) for name in typed]
    faults = [f"{name[:40]!r}: {why}" for name in names if (why := fault_of_team_name(name))]
    counts = Counter(map(caseless, names))
    repeated = {caseless(name): name for name in names if counts[caseless(name)] > 1}
    faults += [f"{name[:40]!r}: it is in the list more than once" for name in repeated.values()]
    if faults:
        more = f" ({n} more are wrong)" if (n := len(faults) - _FAULTS_IN_MESSAGE) > 0 else ""
        listed = "; ".join(faults[:_FAULTS_IN_MESSAGE])
        raise HTTPException(422, f"No team was added. {listed}{more}.")
    return names
