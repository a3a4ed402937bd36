"""Upgrades from the first release to this code while people and bots play.

`make test-deploy` runs this test.
"""

import contextlib

import pytest

from games.registry import GAMES
from tests.deploy.compose import ComposeStack, copy_project
from tests.hanze.dialogue import first_wins, in_match
from tests.support.stacks import settings_on_free_ports
from tests.support.waiting import until

pytestmark = [pytest.mark.docker, pytest.mark.timeout(1200)]

RELEASE = "ee493ae"


@pytest.fixture
def stack(tmp_path):
    """Give a stack that runs the first release, and whose folder holds the current code."""
    copy_project(tmp_path, RELEASE)
    variables = {
        "PARLOUR_HANZE__FIRST_MOVER": "earlier",
        "PARLOUR_GATEWAY__DRAIN_SECONDS": "3",
        **{f"PARLOUR_{realm}__TURN_SECONDS": "900" for realm in ("HANZE", "OKEY", "CATAN")},
    }
    with contextlib.closing(ComposeStack(settings_on_free_ports(), tmp_path, **variables)) as stack:
        stack.up("--build")
        copy_project(tmp_path)
        yield stack


def test_an_upgrade_in_mid_play_keeps_every_result_and_hands_out_none(stack):
    first_wins(*in_match(stack))
    (match,) = stack.recorded(1)
    replay = stack.get(f"/api/matches/{match['id']}/replay")["frames"]
    token = stack.inside("api", "parlour", "admin-token")
    # The image is built first, so that the bots' matches need not outlast the build.
    stack.compose("build")
    stack.add_bots_to_every_game()
    in_match(stack, names=("carol", "dave"))

    stack.follow("deployment.md", "Upgrade")
    stack.recorded(len(GAMES) + 1, status="aborted")
    assert [one["id"] for one in stack.recorded(1)] == [match["id"]]
    assert len(stack.get(f"/api/matches/{match['id']}/replay")["frames"]) == len(replay)
    rated = {one["player"] for scores in stack.highscores().values() for one in scores["entries"]}
    assert rated == {"alice", "bob"} and stack.inside("api", "parlour", "admin-token") == token
    first_wins(*in_match(stack))
    stack.recorded(2)

    (stack.folder / "before-upgrade.backup").rename(stack.folder / "class.backup")
    stack.follow("deployment.md", "Restore")
    assert [one["id"] for one in stack.matches()] == [match["id"]]


def test_new_workers_finish_a_match_behind_the_releases_gateway(stack):
    table, gateway = in_match(stack), stack.start_times("gateway")
    stack.follow("backup.md", "Upgrade without ending matches")
    first_wins(*table)
    until(stack.is_ready)
    first_wins(*in_match(stack, names=("carol", "dave")))
    stack.recorded(2)
    assert stack.start_times("gateway") == gateway
