"""These routes show and export tournaments, and let the admin start and control them."""

from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from api_service._service_requests import ask, request_id, require_served
from api_service.context import NOT_FOUND, Backends, _InjectedBackends, require_offered, rules_named
from api_service.http._bot_starting import one_match_bots
from api_service.http.admin_access import admin_router
from api_service.http.cursors import Page, Rest
from api_service.storage import seasons
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from api_service.tournaments import schemas, sheets, store, views, workbook
from api_service.tournaments.terms import terms_of
from shared._admin import admin_requests
from shared.realms import REALM_OF_GAME

_public = APIRouter(prefix="/api/tournaments", tags=["tournaments"], responses=NOT_FOUND)
_private = admin_router("/api/tournaments", "tournaments")
TournamentId = Annotated[int, Path(ge=0, lt=2**63)]


@_public.get("")
async def list_tournaments(
    stack: _InjectedBackends, paging: Page, game: str | None = None
) -> schemas.Tournaments:
    """List the running tournaments and then the finished ones, each newest first."""
    game = rules_named(game).id if game else None
    ids = await store.ids(stack, game)
    if rest := Rest.read(paging, "tournaments"):
        on_page = sorted((id_ for id_ in ids if id_ in rest), reverse=True)[: paging.limit]
        found = [(await store.find(stack, id_)).summary() for id_ in on_page]
        passed = {id_ for id_ in ids if id_ not in rest}
    else:
        _, found = await store.page(stack, game, paging.limit, paging.offset)
        passed = set(ids[: paging.offset])
    shown = passed | {summary.tournament.id for summary in found}
    following = Rest.after(shown, set(ids) - shown)
    return schemas.Tournaments(
        total=len(ids),
        tournaments=[views.summary(summary) for summary in found],
        next_cursor=following.cursor("tournaments") if following else None,
    )


@_public.get("/{tournament_id}")
async def show_tournament(
    stack: _InjectedBackends,
    tournament_id: TournamentId,
    rounds: Annotated[views.Rounds, Query(description="Ask for less when polling")] = "all",
) -> schemas.Tournament:
    record = await store.find(stack, tournament_id)
    tournament = await run_in_threadpool(views.detail, record, rounds)
    if ended_ms := record.tournament.ended_ms:
        tournament.season = await run_in_threadpool(_season_at, stack, ended_ms)
    return tournament


def _season_at(stack: Backends, ms: int) -> int | None:
    # A tournament that is still in Redis can be shown while SQL is down.
    with suppress(*_SQL_OUTAGE_ERRORS), stack.engine.connect() as sql:
        return seasons.at(seasons.every(sql), ms).id
    return None


@_public.get(
    "/{tournament_id}/{sheet}.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
)
async def export_tournament(
    stack: _InjectedBackends, tournament_id: TournamentId, sheet: sheets.Sheet
) -> Response:
    """Export one sheet of a tournament as CSV.

    An apostrophe is put in front of any text that a spreadsheet would treat as a formula.
    """
    tournament = await show_tournament(stack, tournament_id)
    saved_as = f'attachment; filename="tournament-{tournament_id}-{sheet}.csv"'
    content = await run_in_threadpool(sheets.as_csv, tournament, sheet)
    return Response(content, media_type="text/csv", headers={"Content-Disposition": saved_as})


@_public.get(
    "/{tournament_id}/results.xlsx",
    response_class=Response,
    responses={200: {"content": {workbook.MEDIA_TYPE: {"schema": {"type": "string"}}}}},
)
async def export_workbook(
    request: Request, stack: _InjectedBackends, tournament_id: TournamentId
) -> Response:
    """Export the standings, the cross table and the matches as an Excel workbook.

    Names are stored as text, and points as numbers.
    """
    saved_as = {"Content-Disposition": f'attachment; filename="tournament-{tournament_id}.xlsx"'}
    # Only one workbook is built at a time, because a large one takes seconds.
    async with request.app.state.workbook_turn:
        tournament = await show_tournament(stack, tournament_id)
        content = await run_in_threadpool(workbook.as_workbook, tournament)
    return Response(content, media_type=workbook.MEDIA_TYPE, headers=saved_as)


@_private.post("")
async def start_tournament(
    stack: _InjectedBackends, order: schemas.NewTournament
) -> schemas.Tournament:
    """Start a tournament. Each realm (protocol) can have only one tournament at a time."""
    require_offered(stack, rules_named(order.game).id)
    terms = terms_of(order)
    realm = REALM_OF_GAME[terms.game]
    require_served(stack, realm.name)
    include_busy = realm.enters_the_busy if order.include_busy is None else order.include_busy
    bots = await one_match_bots(stack, realm.name)
    request = admin_requests.StartTournament(
        request_id(), terms, order.players, include_busy, order.paused, bots
    )
    return await show_tournament(stack, await ask(stack, realm.name, request))


@_private.patch("/{tournament_id}", name="change_tournament")
async def _change_tournament(
    stack: _InjectedBackends, tournament_id: TournamentId, order: schemas._TournamentChanges
) -> schemas.Tournament:
    """Change the time for a turn. Matches that have already started keep their time."""
    request = admin_requests.SetTournamentClock(request_id(), tournament_id, order.turn_seconds)
    return await _send_and_show(stack, tournament_id, request)


@_private.post("/{tournament_id}/entrants")
async def add_entrant(
    stack: _InjectedBackends, tournament_id: TournamentId, order: schemas.Latecomer
) -> schemas.Tournament:
    """Add a late player, who need not be connected yet, or take back a withdrawn player."""
    request = admin_requests.AddEntrant(request_id(), tournament_id, order.player)
    return await _send_and_show(stack, tournament_id, request)


@_private.delete("/{tournament_id}/entrants/{name:path}")
async def withdraw_entrant(
    stack: _InjectedBackends,
    tournament_id: TournamentId,
    name: Annotated[str, Path(max_length=300)],
) -> schemas.Tournament:
    """Withdraw an entrant. Its running match is played to the end, and its results stay."""
    request = admin_requests.WithdrawEntrant(request_id(), tournament_id, name)
    return await _send_and_show(stack, tournament_id, request)


@_private.delete("/{tournament_id}/entrants", name="withdraw_entrant_by_query")
async def _withdraw_entrant_by_query(
    stack: _InjectedBackends,
    tournament_id: TournamentId,
    player: Annotated[str, Query(max_length=300)],
) -> schemas.Tournament:
    """Withdraw an entrant. This also works for the names `.` and `..`, which no path can hold."""
    return await withdraw_entrant(stack, tournament_id, player)


@_private.delete("/{tournament_id}/assign", name="unassign_connection")
async def _unassign_connection(
    stack: _InjectedBackends,
    tournament_id: TournamentId,
    player: Annotated[str, Query(max_length=300)],
) -> schemas.Tournament:
    """Take an entrant's place away from the client that has it. The client stays connected."""
    request = admin_requests.UnassignEntrant(request_id(), tournament_id, player)
    return await _send_and_show(stack, tournament_id, request)


@_private.post("/{tournament_id}/assign")
async def assign_connection(
    stack: _InjectedBackends, tournament_id: TournamentId, order: schemas.Assignment
) -> schemas.Tournament:
    """Make a connection play for an entrant from the next match on, whatever its name is."""
    request = admin_requests.AssignEntrant(
        request_id(), tournament_id, order.player, order.connection, order.replace
    )
    return await _send_and_show(stack, tournament_id, request)


@_private.post("/{tournament_id}/pause")
async def pause_tournament(
    stack: _InjectedBackends, tournament_id: TournamentId
) -> schemas.Tournament:
    """Pause a tournament. Running matches are played to the end, and no new match starts."""
    return await _send_and_show(
        stack, tournament_id, admin_requests.PauseTournament(request_id(), tournament_id)
    )


@_private.post("/{tournament_id}/resume")
async def resume_tournament(
    stack: _InjectedBackends,
    tournament_id: TournamentId,
    force: Annotated[
        bool, Query(description="Stop waiting for anyone who is away or in another match")
    ] = False,
) -> schemas.Tournament:
    request = admin_requests.ResumeTournament(request_id(), tournament_id, force)
    return await _send_and_show(stack, tournament_id, request)


@_private.post("/{tournament_id}/cancel")
async def cancel_tournament(
    stack: _InjectedBackends, tournament_id: TournamentId
) -> schemas.Tournament:
    """Cancel a tournament. Running matches are aborted, and the standings so far are kept."""
    return await _send_and_show(
        stack, tournament_id, admin_requests.CancelTournament(request_id(), tournament_id)
    )


async def _send_and_show(
    stack: Backends, id_: int, request: admin_requests.AdminRequest
) -> schemas.Tournament:
    # This raises a 404 for an unknown id. The lobby cannot do that, because it does not remember
    # the tournaments that are over.
    await store.find(stack, id_)
    await ask(stack, store.realm_of(id_), request)
    return await show_tournament(stack, id_)


router = APIRouter()
router.include_router(_public)
router.include_router(_private)
