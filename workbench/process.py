"""This module runs a student's program once, and says how it ended.

Only the end of its output is kept, and none of its processes outlives ours.
"""

import os
import re
import shutil
import signal
from pathlib import Path

from bots._running_program import OutputTail, RunningProgram
from bots.client import BotOptions
from shared._bots.programs import Program
from shared.errors import SetupError
from workbench.wirelog import printable

_JAVA_FRAMES = re.compile(r"^((?:\tat .*\n){5})(?:\tat .*\n)+", re.MULTILINE)


def require_startable(program: Program) -> None:
    """Raise a `SetupError` that says what to change if the program cannot be started."""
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
    """Return why the file cannot be run as a script, or None if nothing is wrong.

    The operating system's own errors for these cases are misleading, and they would come only when
    the program's first match starts.
    """
    try:
        with Path(file).open("rb") as source:
            start = source.read(256)
    except OSError:  # A program can be executable without being readable.
        return None
    if not start.startswith(b"#!"):
        advice = "begin it with a #! line, or put its interpreter first"
        return None if b"\0" in start else f"it names no interpreter; {advice}"
    line = start[2:].partition(b"\n")[0]
    if line.endswith(b"\r"):
        return "it has Windows line endings; save it with LF, or put its interpreter first"
    if (words := os.fsdecode(line).split()) and not (folder / words[0]).exists():
        return f"its interpreter {printable(words[0])} is missing"
    return None


class _PrintableOutput:
    def __init__(self, tail: OutputTail) -> None:
        self._tail = tail

    @property
    def is_open(self) -> bool:
        return self._tail.is_open

    def lines(self) -> list[str]:
        """Return the lines, with Java's stack traces cut short so that the exception is seen."""
        lines = _JAVA_FRAMES.sub(r"\1\t…\n", self._tail.text()).splitlines()
        return [printable(line) for line in lines if line.strip()]


class Process:
    def __init__(self, program: Program, options: BotOptions) -> None:
        # Standard input stays open and silent, because console clients quit when it ends.
        self._running = RunningProgram(program, options, keeps_input_open=True)
        self.stdout = _PrintableOutput(self._running.stdout)
        self.stderr = _PrintableOutput(self._running.stderr)

    @property
    def exit_status(self) -> int | None:
        """Return the exit status, or None while the program runs.

        If a launcher has exited with 0, the program counts as running until its output is closed.
        """
        status = self._running.poll()
        return None if status == 0 and (self.stdout.is_open or self.stderr.is_open) else status

    def ending(self) -> str:
        """Return how the program ended, in words that can follow "It", or "" while it runs."""
        status = self.exit_status
        if status is None:
            return ""
        if status < 0:
            return f"crashed (signal {-status}, {signal.strsignal(-status)})"
        return f"crashed (exit status {status})" if status else "quit (exit status 0)"

    def stop(self) -> None:
        self._running.kill()
