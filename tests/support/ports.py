"""Finds ports for the servers that the tests start."""

import fcntl
import os
import random
import socket
import threading
from collections import deque
from itertools import cycle

# A port must stay free until its server binds it. So these lie below the range of outgoing
# connections, and a process reserves a port by locking the byte with that number in a common file.
_PORTS = range(10_000, 32_000)
_MAX_RESERVED = 500
_candidates = cycle(random.SystemRandom().sample(_PORTS, len(_PORTS)))
# The path ignores TMPDIR, which may differ between two runs.
_lock_file = os.open(f"/tmp/parlour-test-ports-{os.getuid()}", os.O_RDWR | os.O_CREAT, 0o600)
_reserved = deque()
_threads_lock = threading.Lock()


def free_port():
    """Return a port that nothing uses and that no other test process has just been given."""
    with _threads_lock:
        port = next(filter(_reserve, _candidates))
        _reserved.append(port)
        if len(_reserved) > _MAX_RESERVED:
            fcntl.lockf(_lock_file, fcntl.LOCK_UN, 1, _reserved.popleft())
    return port


def _reserve(port):
    try:
        fcntl.lockf(_lock_file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, port)
    except (BlockingIOError, PermissionError):
        return False
    try:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", port))
    except OSError:
        fcntl.lockf(_lock_file, fcntl.LOCK_UN, 1, port)
        return False
    return True
