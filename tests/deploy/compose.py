"""Runs the project's Compose file on the local engine, separately from any real deployment."""

import json
import os
import secrets
import shlex
import shutil
import subprocess

import pytest

from games.registry import GAMES
from parlour.services import SERVICES
from tests.deploy.expected import GAME_PORTS, variable
from tests.deploy.manual import commands_under
from tests.support.stacks import PROJECT, Stack
from tests.support.waiting import until


def find_compose():
    named = os.environ.get("COMPOSE")
    for argv in [shlex.split(named)] if named else (["docker", "compose"], ["docker-compose"]):
        if shutil.which(argv[0]):
            answer = subprocess.run([*argv, "version", "--short"], capture_output=True, text=True)
            if answer.returncode == 0:
                print(f"\n{shlex.join(argv)} {answer.stdout.strip()}")
                return argv
    pytest.fail("Neither `docker compose` nor `docker-compose` works; name one in COMPOSE.")


def copy_project(folder, commit=None):
    """Copy the work tree as it is, or the given commit, into the folder."""
    if commit:
        archive = subprocess.check_output(["git", "archive", commit], cwd=PROJECT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        return
    for old in folder.iterdir():
        if old.is_dir() and (PROJECT / old.name).is_dir():
            shutil.rmtree(old)
    unwanted = shutil.ignore_patterns(".[!d]*", "__pycache__", "parlour-data*", "*.override.yml")
    shutil.copytree(PROJECT, folder, ignore=unwanted, dirs_exist_ok=True)


class ComposeStack(Stack):
    """Runs the project in `folder` with Compose.

    The ports from `settings`, and the `variables`, are written to a .env file.
    """

    def __init__(self, settings, folder, **variables):
        super().__init__(settings)
        self.folder = folder
        ports = {
            variable(f"{name}.{field}"): value
            for name, section in settings.model_dump().items()
            if isinstance(section, dict)
            for field, value in section.items()
        }
        variables |= {name: ports[name] for name in (*GAME_PORTS, "PARLOUR_API__PORT")}
        variables |= {"PARLOUR_HOST": "127.0.0.1", "PARLOUR_IMAGE": "parlour-test"}
        (folder / ".env").write_text("".join(f"{k}={v}\n" for k, v in variables.items()))
        (folder / ".env").chmod(0o600)
        self._argv = [*find_compose(), "--project-name", f"parlour-test-{secrets.token_hex(3)}"]

    def _run(self, argv, fails=False, **shell):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PARLOUR_")}
        done = subprocess.run(
            argv,
            cwd=self.folder,
            env=environment | shell,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert bool(done.returncode) == fails, f"{shlex.join(argv)}\n{done.stdout}{done.stderr}"
        return done.stdout

    def compose(self, *arguments, **options):
        return self._run([*self._argv, *arguments], **options)

    def inside(self, service, *argv):
        return self.compose("exec", "-T", service, *argv).strip()

    def follow(self, page, heading, **options):
        script = commands_under(page, heading).replace("docker compose", shlex.join(self._argv))
        return self._run(["sh", "-ec", script], **options)

    def up(self, *arguments):
        self.compose("up", "--detach", *arguments)
        until(self.is_ready, patience_s=180)

    def containers(self, *services):
        """Inspect the containers of the named services, or else of all that keep running."""
        ids = self.compose("ps", "-q", *(services or (*SERVICES, "redis", "postgres"))).split()
        return json.loads(self._run(["docker", "inspect", *ids]))

    def start_times(self, *services):
        """Return a value that changes if any of these containers is replaced or restarted."""
        return {(one["Id"], one["State"]["StartedAt"]) for one in self.containers(*services)}

    def highscores(self):
        return {game: self.get("/api/highscores", game=game, limit=1000) for game in GAMES}

    def matches(self, **filters):
        found = []
        while page := self.get("/api/matches", offset=len(found), limit=1000, **filters)["matches"]:
            found += page
        return found

    def add_bots_to_every_game(self):
        """Add slow bots to every game, so that their matches are still running afterwards."""
        headers = {"Authorization": f"Bearer {self.inside('api', 'parlour', 'admin-token')}"}
        for game, rules in GAMES.items():
            order = {"game": game, "count": min(rules.seats[-1], 4), "think_seconds": 60}
            order["matches"] = 1  # Bots without such a limit would come back after a restart.
            self.http.post("/api/admin/bots", json=order, headers=headers).raise_for_status()
        until(lambda: {one["game"] for one in self.matches(status="live")} == GAMES.keys())

    def crash(self, container):
        """Kill the process under the container's init. `docker kill` would count as a stop."""
        script = "import psutil; psutil.Process(1).children()[0].kill()"
        subprocess.run(["docker", "exec", container["Id"], "python", "-c", script])

    def close_clients(self):
        while self._clients:
            self._clients.pop().close()

    def game_owners(self):
        leases = self.inside("redis", "redis-cli", "hvals", "parlour:game.leases").split()
        return {lease.partition(":")[0] for lease in leases}

    def close(self):
        super().close()
        self.compose("down", "--volumes", "--timeout", "1")
