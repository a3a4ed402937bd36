import random
import socket

_given = set()
_random = random.SystemRandom()


def free_port():
    """From below the range of outgoing connections, so that it stays free."""
    while True:
        port = _random.randrange(10_000, 32_000)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        if port not in _given:
            _given.add(port)
            return port
