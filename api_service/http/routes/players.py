"""These routes search for players, and show a player's results."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query

from api_service import _schemas as schemas
from api_service.context import NOT_FOUND, Season, _UpToDateBackends, rules_named
from api_service.http.cursors import Id, Page, Text, cursor_at
from api_service.storage import _leaderboards as leaderboards
from api_service.storage import _player_seasons as player_seasons
from api_service.storage import _rating_history as rating_history
from api_service.storage import players, seasons
from api_service.storage.database import reading
from api_service.storage.names import player_key
from shared._games.catalogue import KNOWN

router = APIRouter(prefix="/api", tags=["players"], responses=NOT_FOUND)


@router.get("/players")
def list_players(
    stack: _UpToDateBackends,
    paging: Page,
    search: str = "",
    season: Season = "",
    all_seasons: Annotated[bool, Query(description="Search every season, not only one")] = False,
) -> schemas.Players:
    """List by name all players who have a result. `search` is any part of a name, in any case."""
    if all_seasons and season:
        raise HTTPException(422, "Give either `season` or `all_seasons`, not both.")
    (after,) = paging.after("players", tuple[Text]) or (None,)
    with reading(stack.engine) as sql:
        wanted = seasons.every(sql) if all_seasons else [seasons.named(sql, season)]
        shown = leaderboards.find(sql, season=[one.id for one in wanted], state=["shown"])
        total, found = players.search(sql, shown, search, paging.limit + 1, paging.offset, after)
        names, has_more = paging.cut(found)
        their_seasons = player_seasons.of_spellings(sql, shown, names)
    next_cursor = cursor_at("players", names[-1:]) if has_more else None
    entries = [schemas.FoundPlayer(player=name, seasons=their_seasons[name]) for name in names]
    return schemas.Players(total=total, players=names, entries=entries, next_cursor=next_cursor)


@router.get("/players/{name:path}")
def show_player(
    stack: _UpToDateBackends, name: str, game: str | None = None, season: Season = ""
) -> schemas.Player:
    """Show a player's record in each game. `/api/matches?player=` lists the player's matches."""
    player = _look_up_player(stack, name, game, season)
    if not player.games:
        with reading(stack.engine) as sql:
            season_name = seasons.named(sql, str(player.season)).name
        raise HTTPException(404, f"Nobody called {name[:200]!r} has a result in {season_name}.")
    return player


@router.get("/player", name="look_up_player")
def _look_up_player(
    stack: _UpToDateBackends, name: str, game: str | None = None, season: Season = ""
) -> schemas.Player:
    """Show the record of any name, also of `.` and `..`, which a path cannot hold.

    If the name has no result in the season, `games` is empty.
    """
    games = [rules_named(game).id] if game else list(KNOWN)
    with reading(stack.engine) as sql:
        season_id = seasons.named(sql, season).id
        shown = leaderboards.find(sql, game=games, state=["shown"])
        shown.sort(key=lambda leaderboard: games.index(leaderboard.game))
        found = [
            record
            for leaderboard in shown
            if leaderboard.season == season_id
            if (record := players.record(sql, leaderboard, name))
        ]
        return schemas.Player(
            player=found[0][0] if found else name,
            season=season_id,
            games=[record for _, record in found],
            seasons=player_seasons.of_player(sql, shown, name),
        )


@router.get("/ratings", name="list_ratings")
def _list_ratings(
    stack: _UpToDateBackends, paging: Page, game: str, player: str, season: Season = ""
) -> schemas.Ratings:
    """List a player's rating after each match that changed it, newest first."""
    game = rules_named(game).id
    (below,) = paging.after("ratings", tuple[Id]) or (rating_history.MAX_ID,)
    with reading(stack.engine) as sql:
        whose = (seasons.named(sql, season).id, game, player)
        total = rating_history.total(sql, *whose)
        found = rating_history.newest(sql, *whose, paging.limit + 1, paging.offset, below)
    ratings, has_more = paging.cut(found)
    next_cursor = cursor_at("ratings", [ratings[-1].match]) if has_more else None
    return schemas.Ratings(total=total, ratings=ratings, next_cursor=next_cursor)


@router.get("/head-to-head")
def list_meetings(
    stack: _UpToDateBackends,
    paging: Page,
    game: str,
    player: str,
    opponent: Annotated[str | None, Query(description="Show only this opponent")] = None,
    season: Season = "",
) -> schemas.HeadToHead:
    """Show a player's record against each opponent, with the most frequent opponent first."""
    game = rules_named(game).id
    with reading(stack.engine) as sql:
        chosen_season = seasons.named(sql, season)
        leaderboard = leaderboards.shown(sql, chosen_season.id, game)
        own = players.record(sql, leaderboard, player) if leaderboard else None
        met = players.meetings(sql, chosen_season.id, game, player).items()
    if own is None:
        problem = f"Nobody called {player[:200]!r} has a result in {game} in {chosen_season.name}."
        raise HTTPException(404, problem)
    wanted = player_key(game, opponent) if opponent else None
    rows = [(key, meetings) for key, meetings in met if wanted in (None, key)]
    page, next_cursor = paging.of_sorted(
        "head-to-head", rows, lambda row: (-row[1].played, row[0]), tuple[int, str]
    )
    return schemas.HeadToHead(
        game=game,
        season=chosen_season.id,
        player=own[0],
        total=len(rows),
        opponents=[meetings for _, meetings in page],
        next_cursor=next_cursor,
    )
