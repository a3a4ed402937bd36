"""Provides the things that badly behaved clients do with a socket."""

import contextlib
import socket
import threading

from tests.support.waiting import PATIENCE_S


def open_socket(port):
    return socket.create_connection(("127.0.0.1", port), PATIENCE_S)


def read_to_the_end(sock):
    with contextlib.suppress(ConnectionError):
        while sock.recv(1 << 20):
            pass


def send_and_close(sock, data):
    with contextlib.suppress(OSError):  # The server may close the connection first.
        sock.sendall(data)
        sock.shutdown(socket.SHUT_WR)
    read_to_the_end(sock)


class Flood:
    """Sends the same requests over and over, until it is closed."""

    def __init__(self, sock, requests, *, reads=True):
        self.answered = 0  # This counts bytes.
        self._socket = sock
        sock.settimeout(None)
        jobs = [lambda: sock.sendall(requests * 100) or True, *[self._read] * reads]
        self._threads = [threading.Thread(target=_repeat, args=(job,), daemon=True) for job in jobs]
        for thread in self._threads:
            thread.start()

    def _read(self):
        data = self._socket.recv(1 << 16)
        self.answered += len(data)
        return data

    def is_running(self):
        return all(thread.is_alive() for thread in self._threads)

    def close(self):
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        for thread in self._threads:
            thread.join()
        self._socket.close()


def _repeat(job):
    with contextlib.suppress(OSError):
        while job():
            pass
