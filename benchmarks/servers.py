"""This module starts the servers under test on loopback, and reads their CPU and memory use."""

import contextlib
import socket
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import psutil

from shared._network.api_client import AdminClient, ServerUnavailable
from shared._network.sockets import http_url
from shared._process.waiting import Attempts
from shared._settings.loading import AllSettings, as_environment
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms import REALMS


@dataclass
class Server:
    root: psutil.Process
    settings: Settings
    ready_s: float
    records: bool  # This says whether the server stores results. The baseline does not.

    @property
    def port(self) -> int:
        return self.settings.realm("hanze").port

    @property
    def redis_url(self) -> str:
        return self.settings.redis_url or f"unix://{self.settings.data_dir}/redis/redis.sock"

    def _parts(self) -> Iterator[tuple[str, psutil.Process]]:
        yield "serve", self.root
        for child in self.root.children():
            words = child.cmdline()
            is_redis = "-server" in child.name()
            yield words[-1] if "run" in words else "redis" if is_redis else "serve", child

    def cpu_s(self) -> dict[str, float]:
        """Return the CPU seconds of each part of the server.

        They include the children that Redis forks to rewrite its file.
        """
        used: defaultdict[str, float] = defaultdict(float)
        for name, process in self._parts():
            used[name] += sum(process.cpu_times()[:4])
        return used

    def worker_cpu_s(self) -> list[float]:
        return [sum(process.cpu_times()[:2]) for name, process in self._parts() if name == "game"]

    def memory_bytes(self) -> int:
        return sum(process.memory_info().rss for _, process in self._parts())

    def proportional_bytes(self) -> int:
        """Return the proportional set size (PSS), which counts a shared page of memory once.

        On a system without PSS, such as macOS, return the resident set size (RSS).
        """
        sizes = (process.memory_full_info() for process in self._process_group())
        return sum(getattr(size, "pss", size.rss) for size in sizes)

    def total_cpu_s(self) -> float:
        """Return the CPU seconds of all processes since the start.

        A process that has ended counts with the parent that waited for it.
        """
        return sum(sum(process.cpu_times()[:4]) for process in self._process_group())

    def _process_group(self) -> list[psutil.Process]:
        return [self.root, *self.root.children(recursive=True)]

    @cached_property
    def _api(self) -> AdminClient:
        return AdminClient(http_url(self.settings), self.settings.admin_token or "", timeout_s=600)

    def get(self, path: str) -> Any:
        return self._api.get(path)

    def ask(self, path: str, method: str = "GET") -> Any:
        """Call a route with the admin's token."""
        return self._api.call(method, path, as_admin=True)

    def kill(self, part: str) -> None:
        """Kill one part of the server. The supervisor starts it again."""
        next(process for name, process in self._parts() if name == part).kill()

    def wait_until_ready(self) -> None:
        for _ in Attempts(timeout_s=120, pause_s=0.1):
            with contextlib.suppress(ServerUnavailable):
                self.get("/readyz")
                return
        raise SetupError("The server has not come back.")

    def recorded(self) -> int:
        return int(self.get("/api/matches?status=finished&limit=1")["total"])

    def wait_until_recorded(self, matches: int) -> None:
        for _ in Attempts(timeout_s=120, pause_s=0.15):
            if not self.records or self.recorded() >= matches:
                return
        raise SetupError(f"Only {self.recorded()} of {matches} matches were recorded.")


def _on_free_ports(data_dir: Path, overrides: Mapping[str, Any]) -> Settings:
    with contextlib.ExitStack() as held:

        def free_port() -> int:
            return int(held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1])

        sections: dict[str, Any] = {
            name: {field: free_port() for field in realm.settings.port_fields()}
            for name, realm in REALMS.items()
        }
        sections |= {"api": {"port": free_port()}, "gateway": {"drain_seconds": 0}}
    for name, value in overrides.items():
        sections[name] = sections.get(name, {}) | value if isinstance(value, dict) else value
    return AllSettings(data_dir=data_dir, **sections)


@contextlib.contextmanager
def _running(arguments: Sequence[str], settings: Settings, *, records: bool) -> Iterator[Server]:
    started_at = time.monotonic()
    with subprocess.Popen(
        [sys.executable, "-P", "-m", *arguments],
        # We pass only the settings that were given, because an older release may lack the others.
        env=as_environment(settings, only_given=True),
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            if not any("Ctrl-C" in line for line in process.stdout or ()):
                raise SetupError(f"{arguments[0]} did not start.")
            ready_s = time.monotonic() - started_at
            yield Server(psutil.Process(process.pid), settings, ready_s, records)
        finally:
            process.terminate()


@contextlib.contextmanager
def parlour(**overrides: Any) -> Iterator[Server]:
    """Run `parlour serve` with free ports, a temporary data folder and the given settings."""
    with tempfile.TemporaryDirectory(prefix="parlour-bench-") as folder:
        settings = _on_free_ports(Path(folder), overrides)
        with _running(("parlour", "serve"), settings, records=True) as server:
            yield server


@contextlib.contextmanager
def baseline() -> Iterator[Server]:
    settings = _on_free_ports(Path(), {})
    port = str(settings.realm("hanze").port)
    with _running(("benchmarks.baseline", port), settings, records=False) as server:
        yield server
