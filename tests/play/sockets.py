"""Provides a WebSocket client that is used like `tests.support.client.Client`."""

from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from tests.support.client import Client
from tests.support.waiting import PATIENCE_S


class Browser(Client):
    def __init__(self, stack, origin=None, address=None, query="", **options):
        """Connect to the server. `address` is passed on as a proxy on this machine would do it."""
        self.websocket = connect(
            f"{stack.url.replace('http', 'ws')}/api/play/socket?{query}",
            origin=origin,
            additional_headers={"X-Forwarded-For": address} if address else {},
            proxy=None,
            open_timeout=PATIENCE_S,
            close_timeout=0.2,
            **options,
        ).__enter__()

    def send(self, *lines):
        for line in lines:
            self.websocket.send(line)

    def line(self):
        return self.websocket.recv(PATIENCE_S)

    def log_in(self, name):
        self.lines(2)
        assert self.ask(f"login {name}") == "OK"
        return self

    def rest(self):
        """Return the lines until the server closes, followed by its reason for closing."""
        lines = []
        try:
            while True:
                lines.append(self.line())
        except ConnectionClosed as closed:
            return [*lines, closed.rcvd and closed.rcvd.reason]

    def close(self):
        self.websocket.close()
