import socket

from tests.support.waiting import PATIENCE_S


class Client:
    """A blocking TCP client for scripted dialogues."""

    def __init__(self, port, end="\n"):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.file = self.socket.makefile("rb")
        self.end = end

    def send(self, *lines):
        """All in one write."""
        self.socket.sendall("".join(line + self.end for line in lines).encode())

    def send_bytewise(self, line):
        for byte in (line + self.end).encode():
            self.socket.sendall(bytes([byte]))

    def raw_line(self):
        return self.file.readline()

    def line(self):
        raw = self.raw_line()
        assert raw.endswith(b"\n"), f"the server closed after {raw!r}"
        return raw.decode().removesuffix("\n").removesuffix("\r")

    def lines(self, count):
        return [self.line() for _ in range(count)]

    def ask(self, line):
        self.send(line)
        return self.line()

    def expect(self, *lines):
        for line in lines:
            assert self.line() == line

    def skip_to(self, prefix):
        while not (line := self.line()).startswith(prefix):
            pass
        return line

    def rest(self):
        """Everything until the server closes."""
        return self.file.read()

    def close(self):
        self.file.close()
        self.socket.close()
