import socket
import threading
from types import SimpleNamespace

from tests.support.lossy_proxy import LossyProxy

SERVICES = SimpleNamespace(source="127.0.0.1", port=None)


class Network(LossyProxy):
    """Carries all traffic to the members of a Sentinel set, and can split them into groups.

    Each member is reached through its `port`, and is recognised by the loopback address from which
    it connects, its `source`. Traffic across a cut is not refused. It waits, as it would on a real
    network.
    """

    def __init__(self):
        super().__init__()
        self._cut = set()
        self._change = threading.Condition()

    def add(self, member):
        listener = socket.create_server(("127.0.0.1", member.port))
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.forward(listener, member.socket)

    def cut(self, side, other_side):
        pairs = [(one, other) for one in side for other in other_side]
        self._cut |= {(a.source, b.port) for pair in pairs for a, b in (pair, pair[::-1])}

    def heal(self):
        with self._change:
            self._cut = set()
            self._change.notify_all()

    def _wait_until_reachable(self, client):
        if self._cut:
            way = (client.getpeername()[0], client.getsockname()[1])
            with self._change:
                self._change.wait_for(lambda: way not in self._cut)

    def close(self):
        self.heal()
        super().close()
