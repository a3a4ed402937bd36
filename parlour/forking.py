"""This module forks a child that shares our imported code, but is otherwise like a new process."""

import contextlib
import gc
import math
import os
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

from parlour import _process_title as process_title
from shared._process.waiting import Attempts
from shared.errors import SetupError


def is_safe(known_files: Collection[int] = ()) -> bool:
    """Return true if this process may be forked.

    The libraries of macOS forbid it. It is also unsafe if a plug-in has started a thread or opened
    a file. A fork has no threads and closes all files, so the plug-in would wait for a missing
    thread or use a closed file.
    """
    try:
        threads = list(Path("/proc/self/task").iterdir())
        unknown = [fd for fd in _files() if fd not in known_files and _is_own(fd)]
    except OSError:
        return False
    return sys.platform == "linux" and len(threads) == 1 and not unknown


def _files() -> list[int]:
    """Return our file descriptors above 2. One of them was used for the listing, and is closed."""
    return [fd for one in Path("/proc/self/fd").iterdir() if (fd := int(one.name)) > 2]


def _is_own(fd: int) -> bool:
    """Return true if Python opened this file. A file that came from the shell is inheritable."""
    try:
        return not os.get_inheritable(fd)
    except OSError:
        return False


class Fork:
    """A fork runs `main` in a child process, and has the methods of `Popen` that we use."""

    def __init__(
        self,
        main: Callable[[], object],
        shown_as: Sequence[str],
        env: Mapping[str, str] | None,
        process_group: int,
    ) -> None:
        self.returncode: int | None = None
        _flush()
        # Garbage collection writes to each object, which would make the child copy the shared
        # memory.
        gc.freeze()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        try:
            self.pid = os.fork()
            if self.pid == 0:
                _run_and_exit(lambda: _detach(shown_as, env, process_group, mask), main)
            # Parent and child both set the group, because either of them may run first.
            with contextlib.suppress(OSError):
                os.setpgid(self.pid, process_group)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def poll(self) -> int | None:
        if self.returncode is None:
            try:
                pid, status = os.waitpid(self.pid, os.WNOHANG)
            # Ctrl-C interrupted an earlier call just after it had read the status.
            except ChildProcessError:
                pid, status = self.pid, 0
            if pid:
                self.returncode = os.waitstatus_to_exitcode(status)
        return self.returncode

    def wait(self, timeout: float | None = None) -> int:
        limit_s = math.inf if timeout is None else timeout
        for _ in Attempts(limit_s, pause_s=0.01):
            if (code := self.poll()) is not None:
                return code
        raise subprocess.TimeoutExpired(str(self.pid), limit_s)

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


def _detach(
    shown_as: Sequence[str], env: Mapping[str, str] | None, process_group: int, mask: set[int]
) -> None:
    # Join the group before closing our copy of the orphan killer's pipe, so that it cannot miss us.
    os.setpgid(0, process_group)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.closerange(3, max(_files()) + 1)
    process_title.show(shown_as)
    if env is not None:
        os.environ.clear()
        os.environ.update(env)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _run_and_exit(*steps: Callable[[], object]) -> NoReturn:
    """Run the steps and exit. It never returns, because the callers' clean-up belongs to the
    parent.
    """
    code = 1
    try:
        for step in steps:
            step()
        code = 0
    except SetupError as error:
        print(error, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        _flush()
        os._exit(code)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):  # The stream may be closed, or its reader may be gone.
            stream.flush()
