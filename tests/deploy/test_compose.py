"""Builds the image and runs docker-compose.yml.

`make test-deploy` runs these tests, which share one stack.
"""

import contextlib
import json
from collections import Counter

import pytest

from games.registry import GAMES
from parlour.services import SERVICES
from tests.deploy.bot_load import BotLoad
from tests.deploy.compose import ComposeStack, copy_project
from tests.hanze.dialogue import first_wins, in_match
from tests.play.sockets import Browser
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
    copy_project(folder)
    (own := folder / "own").mkdir()
    own.chmod(0o755)
    (own / "pair.txt").write_text(SCENARIO)
    (own / "own.toml").write_text(f"command = {OWN_AI!r}")
    variables = {
        "PARLOUR_HANZE__FIRST_MOVER": "earlier",
        # The match must end before a bot would resign, because resigning counts as leaving.
        "PARLOUR_HEXCHESS__MOVE_LIMIT": "140",
        "PARLOUR_ROBORALLY__SCENARIO_DIR": own,
        "PARLOUR_ROBORALLY__AI_DIR": own,
        # These clocks let the matches wait while the documented commands run.
        **{f"PARLOUR_{realm}__TURN_SECONDS": "900" for realm in ("HANZE", "OKEY", "CATAN")},
        "PARLOUR_GATEWAY__DRAIN_SECONDS": "3",
    }
    with contextlib.closing(ComposeStack(settings_on_free_ports(), folder, **variables)) as stack:
        stack.compose("build")  # An earlier run may have left an image of this name.
        stack.follow("deployment.md", "Start")
        assert stack.is_ready()
        yield stack


@pytest.fixture(autouse=True)
def clients_leave(stack):
    yield
    stack.close_clients()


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
        # A round of the bots ends only once every match has resumed.
        played = bot_load.played["reversi"]
        until(lambda: bot_load.played["reversi"] > played, patience_s=120)
        print(f"{step:<16} longest pause {bot_load.longest_pause_s():.2f} s")

    bot_load = BotLoad(stack)
    settle("1 worker", 1)
    started = stack.start_times()
    stack.follow("deployment.md", "Scale", PARLOUR_CHAT__BURST="51")
    settle("1 to 4 workers", 4)
    assert started < stack.start_times()
    stack.crash(stack.containers("game")[0])
    until(lambda: sum(one["RestartCount"] for one in stack.containers("game")) == 1)
    settle("one killed", 4)
    stack.up("--no-recreate", "--scale", "game=1")
    settle("4 to 1 workers", 1)
    bot_load.finish(patience_s=600)
    print(f"{'to the end':<16} longest pause {bot_load.longest_pause_s():.2f} s")

    until(lambda: stack.get("/api/matches", status="finished")["total"] >= bot_load.played.total())
    stored = stack.matches()
    print(dict(Counter((match["game"], match["status"], match["reason"]) for match in stored)))
    assert Counter(match["game"] for match in stored) == bot_load.played
    assert {match["status"] for match in stored} == {"finished"}
    assert not {match["reason"] for match in stored} & {"time_out", "left", "abandoned"}
    assert all(scores["entries"] for scores in stack.highscores().values())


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


def test_a_browser_plays_a_strong_bot_through_the_api(stack):
    with contextlib.closing(Browser(stack, origin=stack.url).log_in("visitor")) as visitor:
        asked = stack.http.post("/api/play/opponents?game=reversi&level=strong")
        assert visitor.ask(f'challenge "{asked.json()["name"]}" "Reversi" 60') == "OK"
        visitor.skip_to("SVR GAME YOURTURN")
        visitor.send("move 19")
        visitor.skip_to('SVR GAME MOVE {PLAYER: "strongbot')
        assert "a search has failed" not in stack.compose("logs", "bots")
    assert stack.recorded(1, player="visitor")[0]["reason"] == "left"


def test_highscores_and_the_generated_token_survive_down_and_up(stack):
    first_wins(*in_match(stack))
    before = stack.highscores(), stack.inside("api", "parlour", "admin-token")
    assert before[0]["tictactoe"]["entries"] and len(before[1]) >= 32
    stack.compose("down")
    assert not stack.is_ready()
    stack.up()
    assert (stack.highscores(), stack.inside("api", "parlour", "admin-token")) == before


def test_a_match_outlives_a_restart_of_both_stores_and_new_workers(stack):
    table = in_match(stack, names=("carol", "dave"))
    stack.compose("kill", "redis", "postgres")
    stack.compose("start", "redis", "postgres")
    stack.follow("backup.md", "Upgrade without ending matches")
    first_wins(*table)
    until(stack.is_ready)
    stack.recorded(1, player="carol")


def test_bots_are_added_and_hold_a_tournament(stack):
    before = len(stack.matches(game="reversi"))
    stack.follow("deployment.md", "Add bots")
    stack.recorded(before + 1, game="reversi")
    until(lambda: len(stack.get("/api/online", realm="hanze")["players"]) == 4)
    assert "tictactoebot4" in stack.follow("deployment.md", "Hold a tournament")
    (tournament,) = stack.get("/api/tournaments")["tournaments"]
    assert (tournament["status"], tournament["progress"]["done"]) == ("finished", 6)


def test_a_bad_env_file_is_named_and_replaces_nothing(stack):
    file, started = stack.folder / ".env", stack.start_times()
    good = file.read_text()
    for line, cure in (
        ("PARLOUR_HANZE_DIALECT=classic", "the nearest is PARLOUR_HANZE__DIALECT"),
        ("PARLOUR_REDIS__FSYNC=sometimes", "redis.fsync is not valid"),
    ):
        file.write_text(f"{good}{line}\n")
        assert cure in stack.follow("deployment.md", "Change and check settings", fails=True)
    file.write_text(f"{good}PARLOUR_HANZE_DIALECT=classic\n")
    stack.compose("up", "--detach", fails=True)
    file.write_text(good)
    assert stack.start_times() == started and stack.is_ready()


def test_a_changed_setting_takes_effect_and_the_bots_that_it_ends_lose_nothing(stack):
    before = stack.highscores(), len(stack.matches(status="aborted"))
    stack.add_bots_to_every_game()
    assert "PROBLEM" not in stack.follow("deployment.md", "Change and check settings")
    assert stack.inside("lobby", "printenv", "PARLOUR_CHAT__HISTORY") == "200"
    stack.recorded(before[1] + len(GAMES), status="aborted")
    assert stack.highscores() == before[0]


def test_a_scenario_is_added_in_mid_match(stack):
    table = in_match(stack, names=("gina", "hans"))
    assert "Sprint" in stack.follow("deployment.md", "Add a scenario")
    (host,) = registered(stack, "host")
    assert "Sprint" in host.ask("LIST_SCENARIOS")
    first_wins(*table)


def test_a_backup_brings_everything_back_after_the_volumes_are_lost(stack):
    first_wins(*in_match(stack, names=("erin", "frank")))
    (match,) = stack.recorded(1, player="erin")
    before = stack.highscores(), stack.matches(), stack.get(f"/api/matches/{match['id']}")
    stack.follow("deployment.md", "Back up")
    stack.compose("down", "--volumes")
    # The failed backup must leave the older file as it is.
    stack.follow("deployment.md", "Back up", fails=True)
    stack.up()
    assert stack.matches() == []
    first_wins(*in_match(stack, names=("not", "kept")))
    stack.recorded(1)

    stack.follow("deployment.md", "Restore")
    assert (stack.highscores(), stack.matches(), stack.get(f"/api/matches/{match['id']}")) == before
    first_wins(*in_match(stack, names=("erin", "frank")))
    stack.recorded(2, player="erin")


def test_postgresql_moves_to_a_new_volume_in_mid_match(stack):
    def volumes():
        return {mount["Name"] for mount in stack.containers("postgres")[0]["Mounts"]}

    before, former = stack.matches(), volumes()
    table = in_match(stack, names=("ivan", "judy"))
    stack.follow("backup.md", "A new PostgreSQL")
    first_wins(*table)
    until(stack.is_ready)
    assert stack.recorded(1, player="ivan") + before == stack.matches() and volumes() != former


def damage_redis(stack, script):
    """Damage Redis's file as a power cut does. Docker then starts the same container again."""
    stack.compose("kill", "redis")
    script = f"file=$(ls appendonlydir/*.incr.aof) && {script}"
    stack.compose("run", "--rm", "--no-deps", "--entrypoint", "sh", "redis", "-c", script)
    stack.compose("start", "redis")


def test_a_match_outlives_a_torn_redis_file(stack):
    table = in_match(stack, names=("kim", "lee"))
    damage_redis(stack, "head -c 4096 /dev/zero >>$file")
    first_wins(*table)
    stack.recorded(1, player="kim")
    assert "cut at its last whole transaction" in stack.compose("logs", "redis")
    assert ".torn-" in stack.inside("redis", "ls", "/data")


def test_the_way_out_of_a_damaged_redis_file_keeps_every_result(stack):
    before = stack.highscores()
    damage_redis(stack, "dd if=/dev/zero of=$file bs=64 seek=1 count=1 conv=notrunc")
    until(lambda: "damaged before its end" in stack.compose("logs", "redis"))
    stack.follow("backup.md", "Damage before the end")
    assert stack.highscores() == before
    first_wins(*in_match(stack, names=("mia", "ned")))
    stack.recorded(1, player="mia")
