"""Runs the commands that docs/backup.md gives for `parlour serve`, exactly as they stand there."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

from tests.cli.test_serve import Served
from tests.deploy.manual import commands_under
from tests.hanze.dialogue import EARLIER, first_wins, in_match, pair
from tests.support.stacks import settings_on_free_ports


def test_a_backup_of_a_running_server_brings_back_its_results_and_no_later_ones(tmp_path):
    def follow(command):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        subprocess.run(command, shell=True, cwd=tmp_path, env={"PATH": path}, check=True)

    back_up, restore = commands_under("backup.md", "Backups, recovery and upgrades").splitlines()
    folder = tmp_path / "parlour-data"
    settings = settings_on_free_ports(data_dir=folder, hanze=EARLIER, gateway={"drain_seconds": 0})
    with contextlib.closing(Served(settings)) as server:
        alice, bob = in_match(server)
        first_wins(alice, bob)
        (match,) = server.recorded(1)
        routes = ("/api/highscores?game=tictactoe", f"/api/matches/{match['id']}")
        before = [server.get(route) for route in routes]
        follow(back_up)
        first_wins(*pair(alice, bob))
        server.recorded(2)

    follow(restore)
    with contextlib.closing(Served(settings)) as server:
        assert [server.get(route) for route in routes] == before
        first_wins(*in_match(server))
        server.recorded(2)
