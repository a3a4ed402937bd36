import redis

from tests.support.tournaments import Admin
from tests.teams.steps import add_teams


def add_bots(stack, name, count=1):
    added = Admin(stack).do("/api/admin/bots", game="reversi", name=name, count=count, wait=True)
    return added["names"]


def test_a_name_that_ends_in_a_digit_gets_no_second_digit(serve):
    stack = serve()
    assert add_bots(stack, "team1") == ["team1"]
    assert add_bots(stack, "team1") == ["team1_1"]
    assert add_bots(stack, "gen2", count=2) == ["gen2_1", "gen2_2"]
    assert add_bots(stack, "rival") == ["rival1"]


def test_a_bot_gets_neither_the_name_nor_the_login_of_a_team(redis_server, serve):
    stack = serve()
    team, _ = add_teams(stack, "team1", "team3")
    for name in ("team1", "TEAMl", team.login, team.wrong_login, f"x{team.key}x", "team1_"):
        status, detail = Admin(stack).refusal("/api/admin/bots", game="reversi", name=name)
        assert status == 409 and detail.startswith("A bot cannot") and team.key not in detail
    assert add_bots(stack, "team", count=2) == ["team2", "team4"]
    with redis.from_url(stack.settings.redis_url) as store:
        streams = str([store.xrange(key) for key in store.scan_iter(_type="stream")])
    assert "team3" in streams and team.key not in streams
