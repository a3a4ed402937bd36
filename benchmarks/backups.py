"""This benchmark measures the time and memory of `parlour backup` and `parlour restore`."""

import asyncio
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.history import fill
from benchmarks.measuring import Plan, Report
from shared.errors import SetupError

_REPLAY_BYTES = 400


async def backups(plan: Plan) -> list[Report]:
    """Back up and restore 10,000 and 1,000,000 matches in SQLite."""
    return [await asyncio.to_thread(_measure)]


def _measure() -> Report:
    report = Report("Backups", ["Matches", "Command", "File, MB", "CPU, s", "Peak memory, MB"])
    for matches in (10_000, 1_000_000):
        with tempfile.TemporaryDirectory(prefix="parlour-bench-") as folder:
            source, target = (f"sqlite:///{Path(folder, name)}" for name in ("source", "target"))
            file = Path(folder, "backup")
            fill(source, matches, matches // 10, _REPLAY_BYTES)
            for command, url in (("backup", source), ("restore", target)):
                cost = _cost(command, file, url)
                report.rows.append([matches, command, file.stat().st_size / 1e6, *cost])
    return report


def _cost(command: str, file: Path, url: str) -> tuple[float, float]:
    environment = os.environ | {"PARLOUR_DATABASE_URL": url}
    argv = [sys.executable, "-m", "parlour", command, str(file)]
    peak_bytes, cpu_s = 0, 0.0
    # We measure the memory again and again. The peak that the operating system reports would be
    # wrong, because for a child process it starts at the size of the parent process.
    with psutil.Popen(argv, env=environment, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak_bytes = max(peak_bytes, process.memory_info().rss)
                cpu_s = sum(process.cpu_times()[:2])
            time.sleep(0.02)
    if process.returncode:
        raise SetupError(f"`parlour {command}` failed.")
    return cpu_s, peak_bytes / 1e6
