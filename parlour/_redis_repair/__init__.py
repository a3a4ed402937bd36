"""This module runs `repair.sh` on the append-only file of the embedded Redis.

A power cut can leave half a write at the end of that file, and Redis then refuses to start.
"""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from shared._monitoring.logs import log
from shared.errors import SetupError

SCRIPT = Path(__file__).with_name("repair.sh")


@dataclass(frozen=True)
class DamagedEnd:
    file: Path
    whole_bytes: int
    """The file's last whole transaction ends after this many bytes."""


def find_damage(server: str, folder: Path) -> DamagedEnd | None:
    """Return the torn end of Redis's file if it has one, and change nothing.

    `server` is the path of Redis's program. Raise `SetupError` if the damage cannot be repaired.
    """
    if not (folder / "appendonlydir").is_dir():
        return None
    result = _run_script(server, folder, "--dry-run")
    if result.returncode:
        raise SetupError(
            f"Redis's data is damaged before its end; move {folder} away and start again, which "
            "keeps every recorded result (see docs/backup.md)."
        )
    if not result.stdout:
        return None
    file, whole_bytes = result.stdout.split()
    return DamagedEnd(folder / file, int(whole_bytes))


def repair(server: str, folder: Path) -> None:
    """Cut a torn end off Redis's file, and keep a copy of the file as it was."""
    damage = find_damage(server, folder)
    if damage is None:
        return
    cut_bytes = damage.file.stat().st_size - damage.whole_bytes
    result = _run_script(server, folder)
    if result.returncode:
        cause = result.stderr.strip().rpartition(": ")[2] or "it cannot be written"
        raise SetupError(
            f"Cannot keep a copy of the torn {damage.file} ({cause}); make room on its disk."
        )
    log.warning(
        "Redis's file had a torn end, and was cut at its last whole transaction",
        cut_bytes=cut_bytes,
        copy=str(max(folder.glob(f"{damage.file.name}.torn-*"))),
    )


def _run_script(server: str, folder: Path, *arguments: str) -> "subprocess.CompletedProcess[str]":
    # The embedded server comes without the checkers. It acts as one when it is run under that name.
    with tempfile.TemporaryDirectory() as checkers:
        for name in ("redis-check-aof", "redis-check-rdb"):
            Path(checkers, name).symlink_to(Path(server).absolute())
        search_path = os.pathsep.join([checkers, os.defpath, os.environ.get("PATH", "")])
        return subprocess.run(
            ["/bin/sh", SCRIPT, *arguments],
            cwd=folder,
            env=os.environ | {"PATH": search_path},
            capture_output=True,
            text=True,
            errors="replace",
        )
