"""Reads the stored standings, in the form that `tests.api.results.recount` returns."""

import pytest

from api_service.storage import _leaderboards as leaderboards
from api_service.storage import players
from api_service.storage._sort_keys import SORTS
from api_service.storage.names import player_key
from api_service.storage.rankings import Ranking


def stored_standings(engine, game, season=1):
    with engine.connect() as sql:
        board = leaderboards.shown(sql, season, game)
        if board is None:
            return {}
        lists = [[entry for _, entry in Ranking(sql, board, sort).page(10**6)] for sort in SORTS]
        assert {len(entries) for entries in lists} == {board.players}
        records = dict(players.record(sql, board, entry.player) for entry in lists[0])
    return {
        player_key(game, name): {
            **record.model_dump(exclude={"game", "history", "provisional", "bot"}),
            **{f"after {point.match}": point.rating for point in record.history},
        }
        for name, record in records.items()
    }


def approximately(standings):
    return {key: pytest.approx(record, abs=1e-7) for key, record in standings.items()}
