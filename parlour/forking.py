"""Children that share what this process has imported, and are otherwise as if newly started."""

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
    """Not on macOS, whose libraries forbid it, nor with a thread or a file of, say, a plug-in's.

    A fork has no threads and closes all files, so it would wait for one or misuse the other.
    """
    try:
        threads = list(Path("/proc/self/task").iterdir())
        unknown = [fd for fd in _files() if fd not in known_files and _is_own(fd)]
    except OSError:
        return False
    return sys.platform == "linux" and len(threads) == 1 and not unknown


def _files() -> list[int]:
    """Those beyond the standard three. The listing's own is among them, and closed by now."""
    return [fd for one in Path("/proc/self/fd").iterdir() if (fd := int(one.name)) > 2]


def _is_own(fd: int) -> bool:
    """What a shell has handed down is inheritable. What Python opens is not."""
    try:
        return not os.get_inheritable(fd)
    except OSError:
        return False


class Fork:
    """A fork runs `main` in a child process. It has the methods of `subprocess.Popen` we use."""

    def __init__(
        self,
        main: Callable[[], object],
        shown_as: Sequence[str],
        env: Mapping[str, str] | None,
        process_group: int,
    ) -> None:
        self.returncode: int | None = None
        _flush()
        gc.freeze()  # a collection writes to each object that it visits, which unshares its page
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        try:
            self.pid = os.fork()
            if self.pid == 0:
                _live(lambda: _detach(shown_as, env, process_group, mask), main)
            with contextlib.suppress(OSError):  # both do it, since either may run first
                os.setpgid(self.pid, process_group)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def poll(self) -> int | None:
        if self.returncode is None:
            try:
                pid, status = os.waitpid(self.pid, os.WNOHANG)
            except ChildProcessError:  # Ctrl-C came between an earlier call and its next line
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
    os.setpgid(0, process_group)  # first: the undertaker waits for our copy of its pipe as well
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


def _live(*steps: Callable[[], object]) -> NoReturn:
    """Never returns, since what the callers would clean up is the parent's."""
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
        with contextlib.suppress(Exception):  # closed, or its reader has gone
            stream.flush()
