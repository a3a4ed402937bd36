"""This module finds the seasons in which players have a result. Each list is newest first."""

from collections.abc import Sequence

from sqlalchemy import Connection

from api_service.storage._leaderboards import Leaderboard
from api_service.storage.bulk import run
from api_service.storage.names import player_key


def of_player(connection: Connection, leaderboards: Sequence[Leaderboard], name: str) -> list[int]:
    """Return the seasons of the leaderboards that have the name, in any of its spellings."""
    query = "SELECT 1 FROM standings WHERE board = :board AND player_key = :key"
    seasons = {
        board.season
        for board in leaderboards
        if run(connection, query, board=board.id, key=player_key(board.game, name)).first()
    }
    return sorted(seasons, reverse=True)


def of_spellings(
    connection: Connection, leaderboards: Sequence[Leaderboard], names: Sequence[str]
) -> dict[str, list[int]]:
    """Return for each name the seasons of the leaderboards that spell it in exactly this way."""
    if not names:
        return {}
    season_of = {leaderboard.id: leaderboard.season for leaderboard in leaderboards}
    query = "SELECT player, board FROM standings WHERE board IN :boards AND player IN :names"
    found: dict[str, set[int]] = {name: set() for name in names}
    for name, board in run(connection, query, boards=list(season_of), names=list(names)):
        found[name].add(season_of[board])
    return {name: sorted(seasons, reverse=True) for name, seasons in found.items()}
