import contextlib
import socket
import threading

from parlour.embedded_redis import url_of
from shared.streams import scripts


class LossyProxy:
    """Stands before the test's own Redis, and cuts one link in the middle of a write."""

    def __init__(self, redis_socket):
        self._target = str(redis_socket)
        path = redis_socket.with_name("proxy.sock")
        self.url = url_of(path)
        self.cuts = 0
        self._armed = None
        self._listener = socket.create_server(str(path), family=socket.AF_UNIX)
        threading.Thread(target=self._accept, daemon=True).start()

    def cut_next(self, script, carrying, lose):
        """`lose` is the second half of the "request", or the "reply" once Redis has acted."""
        self._armed = (getattr(scripts, script).encode(), carrying, lose)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                server = socket.socket(socket.AF_UNIX)
                server.connect(self._target)
                lose_reply = threading.Event()
                for pump in (self._requests, self._replies):
                    ends = (client, server, lose_reply)
                    threading.Thread(target=self._run, args=(pump, *ends), daemon=True).start()

    def _run(self, pump, client, server, lose_reply):
        with contextlib.suppress(OSError):
            pump(client, server, lose_reply)
        for end in (client, server):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def _requests(self, client, server, lose_reply):
        while data := client.recv(1 << 16):
            if self._armed and self._armed[0] in data and self._armed[1] in data:
                (_, carrying, lose), self._armed = self._armed, None
                self.cuts += 1
                if lose == "request":
                    server.sendall(data[: data.index(carrying)])
                    return
                lose_reply.set()
            server.sendall(data)

    def _replies(self, client, server, lose_reply):
        while (data := server.recv(1 << 16)) and not lose_reply.is_set():
            client.sendall(data)

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
