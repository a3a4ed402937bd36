"""Mends what a power cut leaves of the embedded Redis's append-only file.

docker-compose.yml and k8s/redis.yaml do the same in a shell, since Redis's image has no Python.
"""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from shared._monitoring.logs import log
from shared.errors import SetupError

_LISTED = re.compile(rb"^file ([\w.]+) seq \d+ type [bi]", re.MULTILINE)
_WHOLE = re.compile(rb"ok_up_to=(\d+)")
_COMMAND = re.compile(rb"\*\d+\r\n")


@dataclass(frozen=True)
class DamagedEnd:
    file: Path
    whole_bytes: int  # up to the end of the last whole transaction


def find_damage(server: str, folder: Path) -> DamagedEnd | None:
    """Changes nothing. Raises for damage that has whole records behind it."""
    manifest = folder / "appendonlydir" / "appendonly.aof.manifest"
    if not manifest.exists():
        return None
    # File by file: given the manifest, Valkey 9's checker takes its own base file for damage.
    files = [
        manifest.with_name(os.fsdecode(name)) for name in _LISTED.findall(manifest.read_bytes())
    ]
    for file in files:
        checked = subprocess.run(
            [f"redis-check-{file.suffix[1:]}", file.name],  # the server's program, by another name
            executable=server,
            cwd=file.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
        if checked.returncode == 0:
            continue
        if file == files[-1] and (whole := _WHOLE.search(checked.stdout)):
            torn = DamagedEnd(file, int(whole[1]))
            if _holds_nothing_whole(torn):
                return torn
        raise _damaged(folder)
    if not files:
        raise _damaged(folder)
    return None


def _damaged(folder: Path) -> SetupError:
    return SetupError(
        f"Redis's data is damaged before its end; move {folder} away and start again, which "
        "keeps every recorded result (see docs/backup.md)."
    )


def _holds_nothing_whole(torn: DamagedEnd) -> bool:
    """The rest may begin one transaction or one command, and no more."""
    with torn.file.open("rb") as file:
        file.seek(torn.whole_bytes)
        commands = transactions = 0
        for line in file:
            if line == b"EXEC\r\n":
                return False
            commands += bool(_COMMAND.fullmatch(line))
            transactions += line == b"MULTI\r\n"
    return transactions == 1 or commands <= 1


def repair(server: str, folder: Path) -> None:
    torn = find_damage(server, folder)
    if torn is None:
        return
    copy = folder / f"{torn.file.name}.torn-{time.strftime('%Y%m%dT%H%M%S')}"
    lost_bytes = torn.file.stat().st_size - torn.whole_bytes
    try:
        shutil.copyfile(torn.file, copy)
        os.truncate(torn.file, torn.whole_bytes)
    except OSError as error:
        raise SetupError(
            f"Cannot keep a copy of the torn {torn.file} ({error.strerror}); make room on its disk."
        ) from None
    log.warning(
        "Redis's file had a torn end, and was cut at its last whole transaction",
        cut_bytes=lost_bytes,
        copy=str(copy),
    )
