"""One run of a student's program: its output is bounded, and nothing of it outlives us."""

import asyncio
import contextlib
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path
from typing import IO

import psutil

from bots.client import BotOptions
from bots.external import spawn
from shared._bots.programs import Program
from shared._process.orphan_killer import start_orphan_killer
from shared.errors import SetupError
from workbench.wirelog import printable

_KEPT_BYTES = 32_768  # of the end of each stream
_READ_BYTES = 1 << 20
_JAVA_FRAMES = re.compile(r"^((?:\tat .*\n){5})(?:\tat .*\n)+", re.MULTILINE)


def require_startable(program: Program) -> None:
    word = program.words[0]
    path = program.folder / word
    if found := shutil.which(str(path) if os.sep in word else word):
        if not (cause := _script_fault(found, program.folder)):
            return
    elif len(program.words) == 1 and " " in word and not path.exists():
        cause = "there is no such program; put no quotes around the whole command"
    elif not path.is_file():
        cause = "there is no such program"
    elif os.sep not in word and os.access(path, os.X_OK):
        cause = f"write ./{word} for a program in this folder"
    else:
        cause = "it is not executable; put its interpreter first, such as python3 or java -jar"
    raise SetupError(f"{printable(word)} cannot be started: {cause}.")


def _script_fault(file: str, folder: Path) -> str | None:
    """The system's own words for these mislead, and would come only when its match is due."""
    try:
        with Path(file).open("rb") as source:
            start = source.read(256)
    except OSError:  # a program can be executable without being readable
        return None
    if not start.startswith(b"#!"):
        cure = "begin it with a #! line, or put its interpreter first"
        return None if b"\0" in start else f"it names no interpreter; {cure}"
    line = start[2:].partition(b"\n")[0]
    if line.endswith(b"\r"):
        return "it has Windows line endings; save it with LF, or put its interpreter first"
    if (words := os.fsdecode(line).split()) and not (folder / words[0]).exists():
        return f"its interpreter {printable(words[0])} is missing"
    return None


class _Output:
    def __init__(self, pipe: IO[bytes] | None) -> None:
        assert pipe
        self.is_open = True
        self._pipe = pipe
        self._tail = b""
        os.set_blocking(pipe.fileno(), False)
        asyncio.get_running_loop().add_reader(pipe.fileno(), self._read)

    def lines(self) -> list[str]:
        """A Java stack trace is cut short, or its exception would be out of sight."""
        lines = _JAVA_FRAMES.sub(r"\1\t…\n", self._tail.decode(errors="replace")).splitlines()
        return [printable(line) for line in lines if line.strip()]

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            asyncio.get_running_loop().remove_reader(self._pipe.fileno())
            self._pipe.close()

    def _read(self) -> None:
        with contextlib.suppress(BlockingIOError):
            data = os.read(self._pipe.fileno(), _READ_BYTES)
            self._tail = (self._tail + data)[-_KEPT_BYTES:]
            if not data:
                self.close()


class Process:
    def __init__(self, program: Program, options: BotOptions) -> None:
        """Its standard input stays open and silent, since console clients quit at its end."""
        self._orphan_killer = start_orphan_killer()
        try:
            self._process = spawn(program, options, self._orphan_killer.pid, subprocess.PIPE)
        except BaseException:
            self._end_group()
            raise
        self.stdout = _Output(self._process.stdout)
        self.stderr = _Output(self._process.stderr)

    @property
    def exit_status(self) -> int | None:
        """None also while a launcher has ended well and what it started is still running."""
        status = self._process.poll()
        return None if status == 0 and (self.stdout.is_open or self.stderr.is_open) else status

    def ending(self) -> str:
        """As in "it ...". Empty while it runs."""
        status = self.exit_status
        if status is None:
            return ""
        if status < 0:
            return f"crashed (signal {-status}, {signal.strsignal(-status)})"
        return f"crashed (exit status {status})" if status else "quit (exit status 0)"

    def stop(self) -> None:
        strays: list[psutil.Process] = []  # those that have left the group are found by descent
        if self._process.poll() is None:
            with contextlib.suppress(psutil.Error):
                strays = psutil.Process(self._process.pid).children(recursive=True)
        self._end_group()
        for stray in strays:
            with contextlib.suppress(psutil.Error):
                stray.kill()
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        self._process.stdin.close()
        self.stdout.close()
        self.stderr.close()

    def _end_group(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._orphan_killer.pid, signal.SIGKILL)
        self._orphan_killer.communicate()
