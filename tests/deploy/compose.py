"""The project's Compose file on whatever engine there is, apart from any real deployment."""

import json
import os
import secrets
import shlex
import shutil
import subprocess

import pytest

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


class ComposeStack(Stack):
    """Takes its ports from `settings`, and hands them and `variables` over in a .env file."""

    def __init__(self, settings, folder, **variables):
        super().__init__(settings)
        self._folder = folder
        ports = {
            variable(f"{name}.{field}"): value
            for name, section in settings.model_dump().items()
            if isinstance(section, dict)
            for field, value in section.items()
        }
        variables |= {name: ports[name] for name in (*GAME_PORTS, "PARLOUR_API__PORT")}
        variables |= {"PARLOUR_HOST": "127.0.0.1", "PARLOUR_IMAGE": "parlour-test"}
        (folder / ".env").write_text("".join(f"{k}={v}\n" for k, v in variables.items()))
        self._argv = [
            *find_compose(),
            *("--project-name", f"parlour-test-{secrets.token_hex(3)}"),
            *("--file", str(PROJECT / "docker-compose.yml")),
            *("--env-file", str(folder / ".env")),
        ]

    def _run(self, argv):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PARLOUR_")}
        done = subprocess.run(
            argv,
            cwd=self._folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{shlex.join(argv)}\n{done.stdout}{done.stderr}"
        return done.stdout

    def compose(self, *arguments):
        return self._run([*self._argv, *arguments])

    def inside(self, service, *argv):
        return self.compose("exec", "-T", service, *argv).strip()

    def follow(self, page, heading):
        script = commands_under(page, heading).replace("docker compose", shlex.join(self._argv))
        self._run(["sh", "-ec", script])

    def up(self, *arguments):
        self.compose("up", "--detach", *arguments)
        until(self.is_ready, patience_s=180)

    def containers(self, *services):
        return json.loads(
            self._run(["docker", "inspect", *self.compose("ps", "-q", *services).split()])
        )

    def crash(self, container):
        """Kills the process under the container's init. `docker kill` would count as a stop."""
        script = "import psutil; psutil.Process(1).children()[0].kill()"
        subprocess.run(["docker", "exec", container["Id"], "python", "-c", script])

    def game_owners(self):
        leases = self.inside("redis", "redis-cli", "hvals", "parlour:game.leases").split()
        return {lease.partition(":")[0] for lease in leases}

    def close(self):
        super().close()
        self.compose("down", "--volumes", "--timeout", "1")
