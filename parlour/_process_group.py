"""This module runs child processes. They are restarted when they die, and end with their parent."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from parlour.forking import Fork, is_safe
from shared._monitoring.logs import log
from shared._process.orphan_killer import start_orphan_killer

_MAX_BACKOFF_S = 5.0


@dataclass(eq=False)
class Child:
    name: str
    argv: Sequence[str]
    env: Mapping[str, str] | None
    pass_fds: Sequence[int]
    process: "subprocess.Popen[bytes] | Fork"
    started_at: float
    backoff_s: float = 0
    restart_at: float | None = None


class ProcessGroup:
    def __init__(self) -> None:
        self.children: list[Child] = []
        self._orphan_killer = start_orphan_killer()

    def start(
        self,
        name: str,
        argv: Sequence[str],
        env: Mapping[str, str] | None = None,
        pass_fds: Sequence[int] = (),
    ) -> Child:
        child = Child(name, argv, env, pass_fds, self._spawn(argv, env, pass_fds), time.monotonic())
        self.children.append(child)
        return child

    def may_fork(self, known_files: Collection[int]) -> bool:
        """Return true if forking is safe. `known_files` are descriptors that may be open."""
        assert self._orphan_killer.stdin
        return is_safe([*known_files, self._orphan_killer.stdin.fileno()])

    def fork(
        self,
        name: str,
        argv: Sequence[str],
        env: Mapping[str, str],
        main: Callable[[], object],
        shown_as: Sequence[str],
    ) -> None:
        """Start a child as a fork that calls `main`. Running `argv` must do the same as `main`.

        If the child dies, its replacement is started from `argv`. By then the code on disk may have
        been upgraded, and a fork would import a mixture of the old and the new code.

        `shown_as` is the command line that `ps` shows for the fork.
        """
        process = Fork(main, shown_as, env, self._orphan_killer.pid)
        self.children.append(Child(name, argv, env, (), process, time.monotonic()))

    def first_dead(self) -> Child | None:
        return next((child for child in self.children if child.process.poll() is not None), None)

    def restart_the_dead(self) -> None:
        """Restart each dead child. Wait a little if it keeps dying soon after its start."""
        now = time.monotonic()
        for child in self.children:
            if child.restart_at is None and child.process.poll() is not None:
                log.warning("restarting", process=child.name, exit_code=child.process.returncode)
                if now - child.started_at > _MAX_BACKOFF_S:
                    child.backoff_s = 0
                child.restart_at = now + child.backoff_s
                child.backoff_s = min(2 * child.backoff_s + 0.1, _MAX_BACKOFF_S)
            if child.restart_at is not None and now >= child.restart_at:
                child.process = self._spawn(child.argv, child.env, child.pass_fds)
                child.started_at, child.restart_at = now, None

    def stop(self, names: Iterable[str], timeout_s: float = 5) -> None:
        wanted = set(names)
        leaving = [child for child in self.children if child.name in wanted]
        deadline = time.monotonic() + timeout_s
        for child in leaving:
            child.process.terminate()
        for child in leaving:
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.process.wait(max(0, deadline - time.monotonic()))
            child.process.kill()
            child.process.wait()
            self.children.remove(child)

    def close(self) -> None:
        self.stop(child.name for child in self.children)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._orphan_killer.pid, signal.SIGKILL)
        self._orphan_killer.communicate()

    def _spawn(
        self, argv: Sequence[str], env: Mapping[str, str] | None, pass_fds: Sequence[int]
    ) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            argv,
            env=env,
            stdin=subprocess.DEVNULL,
            pass_fds=pass_fds,
            process_group=self._orphan_killer.pid,
        )
