"""Several protocols allow neither pings nor an idle timeout, so TCP has to find vanished peers."""

import contextlib
import socket
import sys

IS_INHERITED = sys.platform == "linux"  # from the listening socket; on macOS none of the times is


def detect_vanishing(sock: socket.socket, seconds: int) -> None:
    """No system has all of these options."""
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
