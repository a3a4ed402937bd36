"""These routes let a person play a two-player game in the browser."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request, WebSocket
from pydantic import BaseModel, Field

from api_service._service_requests import request_id
from api_service.context import NOT_FOUND, Backends, _InjectedBackends, rules_named
from api_service.http import _play_match, _play_names
from api_service.http._bot_starting import start_bots
from api_service.http.routes.admin import _state_of
from api_service.play.access import address_of, require_access
from api_service.play.bridge import Bridges
from api_service.tournaments import store
from games.duel import DuelRules, TwoPlayerRules
from games.mirror import Mirror
from games.registry import GAMES
from shared._games.levels import level_named, levels_of
from shared._messages.bot_requests import SummonBots
from shared._network.relay import REALM
from shared.errors import SetupError

router = APIRouter(
    prefix="/api/play", tags=["play"], responses=NOT_FOUND, dependencies=[Depends(require_access)]
)
_LOGIN_TIMEOUT_S = 10
_MAX_MOVES = 1000
_BOT_IDLE_TIMEOUT_S = 15  # A bot waits this long for the person's challenge.
_BOT_PAUSE_S = 0.3  # The bot pauses so that the person sees their own move before the bot's reply.


class PlayableGame(BaseModel):
    id: str
    title: str = Field(description="The game's name in the command `challenge`")
    levels: list[str]
    on_cells: bool = Field(description="Whether a move is made by choosing a cell of the view")


class Offer(BaseModel):
    realm: str
    games: list[PlayableGame]
    turn_seconds: int = Field(description="The clock that the page asks for in its challenges")
    default_turn_seconds: float | None = Field(
        default=None,
        description="The clock of a match for which no challenge names one",
    )


class Position(BaseModel):
    view: dict[str, Any]
    legal_moves: list[str]


class Opponent(BaseModel):
    name: str


@router.get("")
async def get_offer(stack: _InjectedBackends) -> Offer:
    """List the games that can be played over the WebSocket at `/api/play/socket`."""
    games = [
        PlayableGame(
            id=rules.id,
            title=rules.title,
            levels=list(levels_of(rules.id)),
            on_cells=isinstance(rules, DuelRules),
        )
        for rules in _duels(stack)
    ]
    return Offer(
        realm=REALM,
        games=games,
        turn_seconds=stack.settings.play.turn_seconds,
        default_turn_seconds=(await _state_of(stack, REALM)).turn_seconds,
    )


@router.get("/position")
async def get_position(
    stack: _InjectedBackends, game: str, moves: Annotated[str, Query(max_length=20_000)] = ""
) -> Position:
    """Return the position after `moves`, which are separated by commas."""
    mirror = Mirror(_duel_named(stack, game))
    if moves.count(",") >= _MAX_MOVES:
        raise HTTPException(422, f"The limit is {_MAX_MOVES} moves.")
    try:
        for move in moves.split(",") if moves else ():
            mirror.play(move)
    except ValueError as error:
        raise HTTPException(422, f"{error} there.") from None
    legal_moves = [move.text for move in mirror.legal_moves()]
    return Position(view=mirror.rules.view(mirror.state), legal_moves=legal_moves)


@router.post("/opponents")
async def add_opponent(
    stack: _InjectedBackends,
    request: Request,
    game: str,
    level: Annotated[str, Query(max_length=50)] = "",
) -> Opponent:
    """Start a bot that waits 15 s for a challenge, plays one match and leaves."""
    game = _duel_named(stack, game).id
    try:
        level = level_named(game, level)
    except SetupError as error:
        raise HTTPException(422, str(error)) from None
    # Nobody could challenge the bot, and the tournament might mistake it for a returning entrant.
    if any(
        store.realm_of(one.id) == REALM and not one.is_over
        for one in await store.headers(stack.reader)
    ):
        raise HTTPException(409, "A tournament is running, so no other match can start now.")
    summons = SummonBots(
        request_id(),
        game,
        (),
        profile=level,
        matches=1,
        think_s=_BOT_PAUSE_S,
        wait=True,
        patience_s=_BOT_IDLE_TIMEOUT_S,
        guest=address_of(request),
    )
    [(name, has_logged_in)] = (
        await start_bots(stack, summons, f"{level}bot", 1, _LOGIN_TIMEOUT_S)
    ).items()
    if not has_logged_in:
        raise HTTPException(503, "The bot could not log in.", headers={"Retry-After": "2"})
    return Opponent(name=name)


router.include_router(_play_match.router)
router.include_router(_play_names.router)


@router.websocket("/socket")
async def play(browser: WebSocket) -> None:
    bridges: Bridges = browser.app.state.bridges
    await bridges.serve(browser)


def _duels(stack: Backends) -> list[TwoPlayerRules[Any]]:
    games = stack.settings.games_of(REALM)
    return [
        rules for rules in GAMES.values() if rules.id in games and isinstance(rules, TwoPlayerRules)
    ]


def _duel_named(stack: Backends, game: str) -> TwoPlayerRules[Any]:
    rules = rules_named(game)
    if not (isinstance(rules, TwoPlayerRules) and rules in _duels(stack)):
        raise HTTPException(404, f"{rules.title} cannot be played in the browser.")
    return rules
