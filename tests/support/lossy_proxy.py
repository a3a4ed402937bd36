import contextlib
import socket
import threading

from parlour.embedded_redis import url_of

# The proxy recognises a script by a key, because a mutated script has another hash.
_KEY_OF_SCRIPT = {"PUBLISH": b":batch", "COMMIT": b"game.cursors"}


class LossyProxy:
    """A proxy in front of the test's Redis, which can cut a connection in the middle of a write."""

    def __init__(self, redis_socket=None):
        self.cuts = 0
        self._planned_cut = None
        self._held_up = None
        self._listeners = []
        if redis_socket:
            path = redis_socket.with_name("proxy.sock")
            self.url = url_of(path)
            self.forward(socket.create_server(str(path), family=socket.AF_UNIX), redis_socket)

    def forward(self, listener, redis_socket):
        self._listeners.append(listener)
        where = (listener, str(redis_socket))
        threading.Thread(target=self._accept, args=where, daemon=True).start()

    def cut_next(self, script, carrying, lose):
        """Cut the connection that next calls `script` with the bytes `carrying`.

        If `lose` is "request", the second half of the request is lost. If it is "reply", Redis acts
        and its reply is lost. If it is "time", the request is held back, and reaches Redis after
        its sender has tried again.
        """
        self._planned_cut = (_KEY_OF_SCRIPT[script], carrying, lose)

    def _accept(self, listener, target):
        with contextlib.suppress(OSError):
            while True:
                client, _ = listener.accept()
                threading.Thread(target=self._relay, args=(client, target), daemon=True).start()

    def _wait_until_reachable(self, client):
        """Wait until data from or for this client may pass. A subclass can block here."""

    def _relay(self, client, target):
        with client, socket.socket(socket.AF_UNIX) as server, contextlib.suppress(OSError):
            self._wait_until_reachable(client)
            server.connect(target)
            ends = (client, server, threading.Event())
            replies = threading.Thread(target=self._run, args=(self._replies, *ends), daemon=True)
            replies.start()
            self._run(self._requests, *ends)
            replies.join()

    def _run(self, pump, client, server, lose_reply):
        with contextlib.suppress(OSError):
            pump(client, server, lose_reply)
        for end in (client, server):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def _requests(self, client, server, lose_reply):
        # Only a connection that was opened after the cut carries the second try.
        held_up = self._held_up
        while data := client.recv(1 << 18):
            self._wait_until_reachable(client)
            if _matches(planned := self._planned_cut, data):
                (script, carrying, lose), self._planned_cut = planned, None
                if lose == "time":
                    self._held_up = (script, carrying, data)
                    return
                self.cuts += 1
                if lose == "request":
                    server.sendall(data[: data.index(carrying)])
                    return
                lose_reply.set()
            server.sendall(data)
            if held_up is self._held_up and _matches(held_up, data):
                self._held_up = None
                self._send_late(held_up[2], server.getpeername())

    def _send_late(self, request, target):
        with socket.socket(socket.AF_UNIX) as server, contextlib.suppress(OSError):
            server.settimeout(1)
            server.connect(target)
            server.sendall(request)
            server.recv(1)
        self.cuts += 1

    def _replies(self, client, server, lose_reply):
        while (data := server.recv(1 << 16)) and not lose_reply.is_set():
            self._wait_until_reachable(client)
            client.sendall(data)

    def close(self):
        for listener in self._listeners:
            listener.shutdown(socket.SHUT_RDWR)
            listener.close()


def _matches(wanted, data):
    return wanted is not None and wanted[0] in data and wanted[1] in data
