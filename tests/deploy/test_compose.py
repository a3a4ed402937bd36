"""`make test-deploy`: builds the image and runs docker-compose.yml. The tests share one stack."""

import contextlib
import json
from collections import Counter

import pytest

from games.registry import GAMES
from parlour.services import SERVICES
from tests.deploy.compose import ComposeStack
from tests.deploy.crowd import Crowd
from tests.hanze.dialogue import first_wins, in_match
from tests.roborally.dialogue import gather, registered
from tests.support.stacks import settings_on_free_ports
from tests.support.waiting import until

pytestmark = [pytest.mark.docker, pytest.mark.timeout(1200)]

SCENARIO = "Name: Pair\nCourse:\nCP1 _ _\n_ _ _\nSP1 SP2 SP3\n"
OWN_AI = (
    "parlour bot roborally --host {host} --port {port} --name {name} --table {game} --matches 1"
)


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compose")
    folder.chmod(0o755)
    (folder / "pair.txt").write_text(SCENARIO)
    (folder / "own.toml").write_text(f"command = {OWN_AI!r}")
    variables = {
        "PARLOUR_HANZE__FIRST_MOVER": "earlier",
        "PARLOUR_HEXCHESS__MOVE_LIMIT": "140",  # before a bot would resign, which is leaving
        "PARLOUR_ROBORALLY__SCENARIO_DIR": folder,
        "PARLOUR_ROBORALLY__AI_DIR": folder,
    }
    with contextlib.closing(ComposeStack(settings_on_free_ports(), folder, **variables)) as stack:
        stack.up("--build")
        yield stack


def highscores(stack):
    return {game: stack.get("/api/highscores", game=game, limit=1000) for game in GAMES}


def matches(stack, **filters):
    found = []
    while page := stack.get("/api/matches", offset=len(found), limit=1000, **filters)["matches"]:
        found += page
    return found


def test_every_container_turns_healthy_and_ours_are_not_root_and_log_json(stack):
    until(lambda: {one["State"]["Health"]["Status"] for one in stack.containers()} == {"healthy"})
    assert [one["RestartCount"] for one in stack.containers()] == [0] * (len(SERVICES) + 2)
    assert stack.inside("game", "id", "-u") == "10001"
    lines = stack.compose("logs", "--no-color", "--no-log-prefix", *SERVICES).splitlines()
    entries = [json.loads(line) for line in lines if not line.startswith("Attaching to")]
    assert {entry["service"] for entry in entries} == SERVICES.keys()


def test_no_match_is_lost_while_workers_come_go_and_die(stack):
    def settle(step, workers):
        until(lambda: len(stack.game_owners()) == workers and stack.is_ready(), patience_s=120)
        played = crowd.played["reversi"]  # a round ends only once every match has resumed
        until(lambda: crowd.played["reversi"] > played, patience_s=120)
        print(f"{step:<16} longest pause {crowd.longest_pause_s():.2f} s")

    crowd = Crowd(stack)
    settle("1 worker", 1)
    stack.up("--scale", "game=4")
    settle("1 to 4 workers", 4)
    stack.crash(stack.containers("game")[0])
    until(lambda: sum(one["RestartCount"] for one in stack.containers("game")) == 1)
    settle("one killed", 4)
    stack.up("--scale", "game=1")
    settle("4 to 1 workers", 1)
    crowd.finish(patience_s=600)
    print(f"{'to the end':<16} longest pause {crowd.longest_pause_s():.2f} s")

    until(lambda: stack.get("/api/matches", status="finished")["total"] >= crowd.played.total())
    stored = matches(stack)
    print(dict(Counter((match["game"], match["status"], match["reason"]) for match in stored)))
    assert Counter(match["game"] for match in stored) == crowd.played
    assert {match["status"] for match in stored} == {"finished"}
    assert not {match["reason"] for match in stored} & {"time_out", "left", "abandoned"}
    assert all(scores["entries"] for scores in highscores(stack).values())


def test_summoned_bots_race_on_the_operators_scenario_and_leave_a_replay_file(stack):
    (host,) = registered(stack, "host")
    gather([host], game="summons", scenario="Pair")
    for profile, name in (("planner", "Robby"), ("own", "Twonky")):
        host.send(f"SUMMON_AI | {profile} | {name}")
        host.skip_to(f"PLAYER_JOINED | {name}")
    host.send("START_GAME")
    host.skip_to("CHOOSE | SPAWN_DIRECTION")
    host.close()
    stack.recorded(1, player="Robby")
    until(lambda: "summons.txt" in stack.inside("api", "ls", "/roborally/replays"))


def test_highscores_and_the_generated_token_survive_down_and_up(stack):
    first_wins(*in_match(stack))
    before = highscores(stack), stack.inside("api", "parlour", "admin-token")
    assert before[0]["tictactoe"]["entries"] and len(before[1]) >= 32
    stack.compose("down")
    assert not stack.is_ready()
    stack.up()
    assert (highscores(stack), stack.inside("api", "parlour", "admin-token")) == before


def test_a_match_outlives_a_restart_of_both_stores_and_new_workers(stack):
    table = in_match(stack, names=("carol", "dave"))
    stack.compose("kill", "redis", "postgres")
    stack.compose("start", "redis", "postgres")
    stack.follow("backup.md", "Upgrade without ending matches")
    first_wins(*table)
    until(stack.is_ready)
    stack.recorded(1, player="carol")


def test_a_backup_brings_everything_back_after_the_volumes_are_lost(stack):
    first_wins(*in_match(stack, names=("erin", "frank")))
    (match,) = stack.recorded(1, player="erin")
    before = highscores(stack), matches(stack), stack.get(f"/api/matches/{match['id']}")
    stack.follow("backup.md", "Back up Compose")
    stack.compose("down", "--volumes")
    stack.up()
    assert matches(stack) == []
    first_wins(*in_match(stack, names=("not", "kept")))
    stack.recorded(1)

    stack.follow("backup.md", "Restore Compose")
    until(stack.is_ready, patience_s=120)
    assert (highscores(stack), matches(stack), stack.get(f"/api/matches/{match['id']}")) == before
    first_wins(*in_match(stack, names=("erin", "frank")))
    stack.recorded(2, player="erin")
