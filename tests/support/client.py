import contextlib
import ctypes
import socket
import struct

from tests.support.waiting import PATIENCE_S

_SO_ATTACH_FILTER = 26


class Client:
    """A blocking TCP client for scripted dialogues."""

    source = "127.0.0.1"

    @classmethod
    @contextlib.contextmanager
    def coming_from(cls, address):
        """Make the clients that connect within this block come from another loopback address."""
        Client.source = address
        try:
            yield
        finally:
            Client.source = "127.0.0.1"

    def __init__(self, port, end="\n"):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE_S, (self.source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.file = self.socket.makefile("rb")
        self.end = end

    def send(self, *lines):
        """Send all the lines in one write."""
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
        """Return all bytes that arrive until the server closes the connection."""
        return self.file.read()

    def vanish(self):
        """Stop answering, as if the network cable had been pulled.

        This needs Linux, where a filter drops each packet before TCP can answer it.
        """
        drop_all = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))
        program = struct.pack("HP", 1, ctypes.addressof(drop_all))
        self.socket.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, program)

    def close(self):
        self.file.close()
        self.socket.close()
