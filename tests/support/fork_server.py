"""Starts real processes quickly, as forks of one process that has imported the libraries.

A new interpreter spends most of its start on imports. A fork still imports its own service, as it
does under `parlour serve`.
"""

import contextlib
import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from multiprocessing.connection import Connection
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["tests.support.fork_server_imports"])
# Each start reads the exit status of the other children, and only one thread may read a status.
_lock = threading.Lock()


def start_module(module, *arguments, env, stderr=None):
    """Start `python -m module arguments`, and return what `subprocess.Popen` would."""
    if sys.platform == "linux" and env["PYTHONPATH"] == str(PROJECT):
        return ForkedProcess(module, arguments, env, stderr)
    # Another path may hold plug-ins, which are found during the imports.
    return subprocess.Popen([sys.executable, "-m", module, *arguments], env=env, stderr=stderr)


class ForkedProcess:
    """A child of the fork server, with the part of `subprocess.Popen` that the tests use."""

    def __init__(self, module, arguments, env, stderr):
        # `Connection` is how multiprocessing passes an open file to a child.
        with (
            Connection(os.dup(1)) as out,
            Connection(os.dup(stderr.fileno() if stderr else 2)) as err,
            _lock,
        ):
            self._process = _context.Process(target=_run, args=(module, arguments, env, out, err))
            self._process.start()
        self.pid = self._process.pid

    def poll(self):
        with _lock:
            return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        started_at = time.monotonic()
        while (status := self.poll()) is None:
            if timeout is not None and time.monotonic() - started_at > timeout:
                raise subprocess.TimeoutExpired(str(self.pid), timeout)
            time.sleep(0.005)
        return status

    def send_signal(self, number):
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):  # It has ended since the poll.
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _run(module, arguments, env, out, err):
    for number, file in ((1, out), (2, err)):
        os.dup2(file.fileno(), number)
        file.close()
    os.environ.clear()
    os.environ.update(env)
    sys.argv = [module, *arguments]
    runpy.run_module(module, run_name="__main__", alter_sys=True)
