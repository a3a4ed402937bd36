"""Several protocols allow neither pings nor an idle timeout, so TCP has to find vanished peers."""

import contextlib
import socket


def detect_vanishing(sock: socket.socket, seconds: int) -> None:
    """For an accepted socket: on macOS it inherits none of the times. No system has all options."""
    for level, name, value in (
        (socket.SOL_SOCKET, "SO_KEEPALIVE", 1),
        (socket.IPPROTO_TCP, "TCP_NODELAY", 1),
        (socket.IPPROTO_TCP, "TCP_KEEPIDLE", seconds // 4),
        (socket.IPPROTO_TCP, "TCP_KEEPALIVE", seconds // 4),  # the same on macOS
        (socket.IPPROTO_TCP, "TCP_KEEPINTVL", seconds // 4),
        (socket.IPPROTO_TCP, "TCP_KEEPCNT", 3),
        (socket.IPPROTO_TCP, "TCP_USER_TIMEOUT", seconds * 1000),
    ):
        with contextlib.suppress(AttributeError, OSError):
            sock.setsockopt(level, getattr(socket, name), value)
