"""A tournament knows its season, and an entrant of any name can be withdrawn."""

from tests.classroom.steps import states
from tests.support.tournaments import Admin


def test_the_names_of_dots_are_withdrawn_and_the_season_stays(serve):
    admin = Admin(serve())
    order = {"game": "reversi", "players": [".", "..", "ann", "bob"], "paused": True}
    started = admin.do("/api/tournaments", **order)
    path = f"/api/tournaments/{started['id']}"
    assert started["season"] is None
    for name in (".", ".."):
        assert states(admin.do(f"{path}/entrants?player={name}", "DELETE"))[name] == "withdrawn"
    admin.do(f"{path}/cancel")
    admin.do("/api/seasons", name="Winter")
    assert admin.stack.get(path)["season"] == 1
