from sqlalchemy.exc import OperationalError

from api_service.storage import tournaments as archive
from shared.tournaments.records import Pairing, Tournament
from tests.support.tournaments import Admin, BackgroundBots, stored
from tests.support.waiting import until


def test_a_finished_tournament_leaves_redis_once_sql_has_it_and_reads_the_same(
    serve, cleanup, database_url, monkeypatch
):
    stack, attempts = serve(database_url=database_url), []

    def sql_is_away(*_):
        attempts.append(1)
        raise OperationalError("", (), OSError())

    cleanup(BackgroundBots(stack, "tictactoe", 3))
    with monkeypatch.context() as patch:
        patch.setattr(archive, "keep", sql_is_away)
        tournament = Admin(stack).start("tictactoe")
        from_redis, listed = tournament.finished(), stack.get("/api/tournaments")
        until(lambda: len(attempts) > 1)
        assert len(stored(stack, "hanze", "pairings", Pairing)) == 6
    until(lambda: not stored(stack, "hanze", "tournaments", Tournament))
    assert stored(stack, "hanze", "pairings", Pairing) == []
    assert tournament.now() == from_redis and stack.get("/api/tournaments") == listed

    later = Admin(stack).start("reversi", paused=True)
    pages = [stack.get("/api/tournaments", limit=1, offset=offset) for offset in (0, 1)]
    assert [(p["total"], p["tournaments"][0]["id"]) for p in pages] == [
        (2, later.id),
        (2, tournament.id),
    ]
    assert stack.get("/api/tournaments", game="reversi")["total"] == 1
