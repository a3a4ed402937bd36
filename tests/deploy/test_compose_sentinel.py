"""Runs docker-compose.sentinel.yml.

`make test-deploy` runs these tests, which share one stack and depend on their order.
"""

import contextlib
from collections import Counter

import pytest

from parlour.services import SERVICES
from tests.deploy.bot_load import BotLoad
from tests.deploy.compose import ComposeStack, copy_project
from tests.hanze.dialogue import first_wins, in_match
from tests.support.stacks import settings_on_free_ports
from tests.support.waiting import until

pytestmark = [pytest.mark.docker, pytest.mark.timeout(1200)]

REDISES = ("redis", "redis-2", "redis-3")
SENTINELS = ("sentinel-1", "sentinel-2", "sentinel-3")


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sentinel")
    copy_project(folder)
    variables = {
        "PARLOUR_HANZE__FIRST_MOVER": "earlier",
        # The match must end before a bot would resign, because resigning counts as leaving.
        "PARLOUR_HEXCHESS__MOVE_LIMIT": "140",
        "PARLOUR_GATEWAY__DRAIN_SECONDS": "3",
    }
    with contextlib.closing(ComposeStack(settings_on_free_ports(), folder, **variables)) as stack:
        stack.compose("build")
        stack.follow("deployment.md", "Start")
        yield stack


def primary(stack):
    return stack.inside("sentinel-1", "sh", "/sentinel/primary.sh")


def redis(stack, member, *command):
    return stack.inside(member, "redis-cli", *command)


def wait_for_both_replicas(stack):
    def in_step():
        states = [one["State"]["Health"]["Status"] for one in stack.containers(*REDISES)]
        return set(states) == {"healthy"} and stack.is_ready()

    until(in_step, patience_s=120)
    roles = {member: redis(stack, member, "role").split()[0] for member in REDISES}
    assert roles == dict.fromkeys(REDISES, "slave") | {primary(stack): "master"}


def kill_the_primary(stack):
    stack.compose("kill", former := primary(stack))
    stack.inside("sentinel-1", "sh", "/sentinel/primary.sh", "--other-than", former)
    return former


def play(stack, *names):
    first_wins(*in_match(stack, names=names))
    stack.recorded(1, player=names[0])
    stack.close_clients()


def test_a_deployment_switches_to_replicas_with_its_data(stack):
    redis(stack, "redis", "set", "mark", "before the switch")
    stack.follow("deployment.md", "Switch to replicas")
    wait_for_both_replicas(stack)
    assert {redis(stack, member, "get", "mark") for member in REDISES} == {"before the switch"}
    assert "PROBLEM" not in stack.inside("api", "parlour", "doctor")


def test_no_match_is_lost_and_no_connection_closed_while_primaries_die(stack):
    def settle(step):
        # A round of the bots ends only once every match has resumed.
        played = bot_load.played["reversi"]
        until(lambda: bot_load.played["reversi"] > played, patience_s=120)
        print(f"{step:<32} longest pause {bot_load.longest_pause_s():.2f} s")

    bot_load, started = BotLoad(stack), stack.start_times(*SERVICES)
    settle("no fault")
    first = kill_the_primary(stack)
    settle("primary killed")
    stack.compose("start", first)
    wait_for_both_replicas(stack)
    second = primary(stack)
    assert second != first
    settle("back as a replica")
    stack.follow("deployment.md", "Rehearse a failover")
    wait_for_both_replicas(stack)
    third = primary(stack)
    assert third != second
    settle("next primary killed")
    stack.compose("restart", "--timeout", "0", third)
    wait_for_both_replicas(stack)
    assert primary(stack) != third
    settle("primary killed, started at once")
    bot_load.finish(patience_s=600)

    until(lambda: stack.get("/api/matches", status="finished")["total"] >= bot_load.played.total())
    stored = stack.matches()
    print(len(stored), "matches")
    assert Counter(match["game"] for match in stored) == bot_load.played
    assert {match["status"] for match in stored} == {"finished"}
    assert not {match["reason"] for match in stored} & {"time_out", "left", "abandoned"}
    assert stack.start_times(*SERVICES) == started
    assert "+tilt" not in stack.compose("logs", *SENTINELS)


def test_a_torn_member_is_repaired_and_a_damaged_one_replaced(stack):
    def damage(script):
        stack.compose("kill", "redis-2")
        script = f"file=$(ls appendonlydir/*.incr.aof) && {script}"
        stack.compose("run", "--rm", "--no-deps", "--entrypoint", "sh", "redis-2", "-c", script)
        stack.compose("start", "redis-2")

    damage("head -c 4096 /dev/zero >>$file")
    wait_for_both_replicas(stack)
    assert "cut at its last whole transaction" in stack.compose("logs", "redis-2")
    play(stack, "alice", "bob")
    damage("dd if=/dev/zero of=$file bs=64 seek=1 count=1 conv=notrunc")
    until(lambda: "damaged before its end" in stack.compose("logs", "redis-2"))
    stack.follow("deployment.md", "Replace a damaged member")
    wait_for_both_replicas(stack)
    assert redis(stack, "redis-2", "get", "mark") == "before the switch"


def test_a_cold_start_at_other_addresses_has_what_the_first_primary_missed(stack):
    if primary(stack) == "redis":
        kill_the_primary(stack)
    stack.compose("kill", "redis")
    redis(stack, last := primary(stack), "set", "mark", "newest")
    stack.compose("down")
    with (stack.folder / ".env").open("a") as file:
        file.write("SENTINEL_NETWORK=10.77.90\n")
    stack.up()
    wait_for_both_replicas(stack)
    assert primary(stack) == last
    assert {redis(stack, member, "get", "mark") for member in REDISES} == {"newest"}
    play(stack, "carol", "dave")


def test_the_usual_recipes_work_and_a_changed_setting_reaches_each_redis(stack):
    before = stack.highscores()
    with (stack.folder / ".env").open("a") as file:
        file.write("PARLOUR_REDIS__MAX_MEMORY_MB=512\n")
    for heading in ("Change and check settings", "Back up", "Restore", "Upgrade", "Scale"):
        stack.follow("deployment.md", heading)
    wait_for_both_replicas(stack)
    for member in REDISES:
        assert redis(stack, member, "config", "get", "maxmemory").split()[1] == str(512 << 20)
        assert redis(stack, member, "get", "mark") == "newest"
    assert stack.highscores() == before


def test_it_switches_back_with_its_data_and_forth_again(stack):
    redis(stack, primary(stack), "set", "mark", "with replicas")
    stack.follow("deployment.md", "Switch back to one Redis")
    assert redis(stack, "redis", "getset", "mark", "alone") == "with replicas"
    play(stack, "erin", "frank")
    stack.follow("deployment.md", "Switch to replicas")
    wait_for_both_replicas(stack)
    assert {redis(stack, member, "get", "mark") for member in REDISES} == {"alone"}
