import os
import random
import socket
from itertools import cycle

# Below the range of outgoing connections, so that a port stays free until its server binds it.
# For the same reason, each parallel test process has ports of its own.
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_WORKERS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
_OWN = range(10_000 + _WORKER % _WORKERS, 32_000, _WORKERS)
_candidates = cycle(random.SystemRandom().sample(_OWN, len(_OWN)))


def free_port():
    while True:
        port = next(_candidates)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port
