import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from bots.roborally.driver import Driver
from bots.roborally.tactics import PROFILES
from games.roborally.scenario import built_in_scenarios
from gateway.protocols.roborally.parsing import parse
from shared.errors import SetupError
from shared.realms.roborally.commands import BUILT_IN_PROFILES
from tests.roborally.dialogue import ADMIN, promote, registered
from tests.roborally.races import Table
from tests.support.stacks import run_bots
from tests.support.waiting import until


def race(scenario, profiles, seed):
    """Play a race among bots that see only the protocol's lines.

    Each is named after its profile.
    """
    table = Table(scenario, profiles, seed)
    drivers = [Driver(name, name, random.Random(seed)) for name in profiles]
    while not table.outcome:
        for seat, driver in enumerate(drivers):
            lines, table.heard[seat] = table.heard[seat], []
            for fields in (line.split(" | ") for line in lines):
                driver.note(fields)
                if driver.is_asked(fields):
                    table.cause(seat, parse(driver.answer(fields), {}))
    return table


@pytest.mark.parametrize("name", sorted(built_in_scenarios()))
def test_the_planner_reaches_the_goal_before_the_random_bot_nine_times_in_ten(name):
    wins = 0
    for seed in range(10):
        seat = seed % 2
        table = race(built_in_scenarios()[name], ["planner", "random"][:: 1 - 2 * seat], seed)
        has_arrived = table.race.robots[seat].standing == "arrived"
        wins += has_arrived and table.outcome.placings[seat].verdict == "win"
    assert wins >= 9


def test_the_lobby_offers_the_profiles_that_there_are():
    assert set(BUILT_IN_PROFILES) == set(PROFILES)


def test_eight_bots_finish_a_race_and_are_ranked(serve):
    stack = serve(roborally={"password": "door"})
    run_bots(stack.bot_options("roborally", 8, matches=1, password="door", seed=1))

    (match,) = stack.recorded(1)
    assert match["reason"] == "played_out"
    by_rank = sorted(match["players"], key=lambda player: player["rank"])
    assert [player["rank"] for player in by_rank] == [*range(1, 9)]
    assert [player["verdict"] for player in by_rank] == ["win"] + ["loss"] * 7
    entries = stack.get("/api/highscores", game="roborally")["entries"]
    assert [entry["player"] for entry in entries] == [player["player"] for player in by_rank]


def test_more_bots_than_fit_one_board_share_out_and_play_again(serve):
    stack = serve(roborally={"max_turns": 1})
    run_bots(stack.bot_options("roborally", 11, matches=2, profile="random"))

    def played():
        return [e["played"] for e in stack.get("/api/highscores", game="roborally")["entries"]]

    until(lambda: sum(len(m["players"]) for m in stack.get("/api/matches")["matches"]) == 22)
    assert max(played()) == 2


def test_bots_that_were_started_apart_meet_at_one_table(serve):
    stack = serve(roborally={"max_turns": 1})
    run_bots([stack.bot_options("roborally", 1, matches=1)[0] for _ in range(3)])
    (match,) = stack.recorded(1)
    assert {player["player"] for player in match["players"]} == {"bot1", "bot1x2", "bot1x3"}


def test_a_waiting_bot_joins_the_named_game_once_it_exists(serve):
    stack = serve(roborally=ADMIN | {"max_turns": 2})
    (admin,) = registered(stack, "Admin")
    promote(admin)
    options = stack.bot_options("roborally", 2, matches=1, wait=True, table="final")
    with ThreadPoolExecutor() as pool:
        playing = pool.submit(run_bots, options, 30)
        admin.lines(2)
        assert admin.ask("SET_UP_GAME | Smelter | final") == "GAME_CREATED | final"
        until(lambda: admin.ask("GET_GAME | final") == "GAME | Smelter | 2 | 4 | false | final")
        admin.send("LAUNCH_GAME | final")
        playing.result()
    assert stack.recorded(1)[0]["label"] == "final"


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"password": "wrong"}, "refused the password"),
        ({"profile": "genius"}, "choose from planner, random"),
        ({"name": "a|b"}, "refused the name"),
    ],
)
def test_a_bot_says_why_it_cannot_play(serve, options, complaint):
    with pytest.raises(SetupError, match=complaint):
        run_bots(serve().bot_options("roborally", 1, **options))
