"""This benchmark measures what it costs to wait until Redis's replicas have each write."""

import contextlib
import dataclasses
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks import servers
from benchmarks.measuring import Plan, Report, Run, middle, warmed_up
from benchmarks.moves import _figures
from benchmarks.servers import Server
from shared._process.waiting import Attempts
from shared.errors import SetupError

_REDIS_CONFIG = 'save ""\nappendonly yes\nappendfsync no\nrepl-diskless-sync-delay 0\n'


@dataclasses.dataclass
class _Replicated(Server):
    stores: list[psutil.Process]

    def _parts(self) -> Iterator[tuple[str, psutil.Process]]:
        yield from super()._parts()
        yield from (("redis", store) for store in self.stores)


async def replicas(plan: Plan) -> list[Report]:
    """Compare round trip and CPU per move with and without two replicas and three Sentinels."""
    columns = ["Redis", "Matches", "Moves/s", "p50 ms", "p99 ms", "CPU µs/move", "Of it, Redis"]
    report = Report("Tic-tac-toe under Sentinel", columns)
    async with (
        warmed_up(servers.parlour()) as alone,
        warmed_up(_under_sentinel(dict(alone.server._parts())["redis"].exe())) as replicated,
    ):
        benches = {"embedded": alone, "under Sentinel": replicated}
        for matches in (1, 50, 500):
            runs: dict[str, list[Run]] = {name: [] for name in benches}
            for _ in range(plan.runs):
                for name, bench in benches.items():
                    runs[name].append(await bench.run("tictactoe", matches, plan.seconds))
            report.rows += [[name, matches, *_row(of)] for name, of in runs.items()]
    return [report]


def _row(runs: list[Run]) -> list[float]:
    return [*_figures(runs), middle(runs, lambda run: run.cpu_us_per_move("redis"))]


@contextlib.contextmanager
def _under_sentinel(program: str) -> Iterator[Server]:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="parlour-bench-")))
        stores = []

        def start(config: str, ready: str, *flags: str) -> int:
            with socket.create_server(("127.0.0.1", 0)) as free:
                port = int(free.getsockname()[1])
            (home := folder / str(port)).mkdir()
            (home / "conf").write_text(f"bind 127.0.0.1\nport {port}\nlogfile log\n{config}")
            (home / "log").touch()
            process = subprocess.Popen([program, "conf", *flags], cwd=home)
            stack.enter_context(process)
            stack.callback(process.kill)
            stores.append(psutil.Process(process.pid))
            _await_text(home / "log", ready)
            return port

        primary = start(_REDIS_CONFIG, "Ready to accept")
        for _ in range(2):
            start(f"{_REDIS_CONFIG}replicaof 127.0.0.1 {primary}\n", "Finished with success")
        watch = f"sentinel monitor bench 127.0.0.1 {primary} 2\n"
        sentinels = ",".join(f"127.0.0.1:{start(watch, '+slave', '--sentinel')}" for _ in range(3))
        with servers.parlour(redis_url=f"redis+sentinel://{sentinels}/bench") as server:
            yield _Replicated(**vars(server), stores=stores)


def _await_text(log: Path, text: str) -> None:
    for _ in Attempts(timeout_s=30, pause_s=0.05):
        if text in log.read_text():
            return
    raise SetupError(f"A Redis did not start; its log ends: {log.read_text()[-300:]}")
