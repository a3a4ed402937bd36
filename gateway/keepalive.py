"""This module turns on TCP keep-alive, to find clients that vanished without closing.

Several protocols allow neither pings nor an idle timeout, so TCP has to do this.
"""

import contextlib
import socket
import sys

# On Linux, an accepted socket inherits these options from the listening socket. On macOS it
# inherits none of the times.
IS_INHERITED = sys.platform == "linux"


def detect_vanishing(sock: socket.socket, seconds: int) -> None:
    """Have the system close the socket when its peer has not answered for about `seconds`.

    No system has all of these options, so the missing ones are skipped.
    """
    for level, name, value in (
        (socket.SOL_SOCKET, "SO_KEEPALIVE", 1),
        (socket.IPPROTO_TCP, "TCP_NODELAY", 1),
        (socket.IPPROTO_TCP, "TCP_KEEPIDLE", seconds // 4),
        # This is the name of TCP_KEEPIDLE on macOS.
        (socket.IPPROTO_TCP, "TCP_KEEPALIVE", seconds // 4),
        (socket.IPPROTO_TCP, "TCP_KEEPINTVL", seconds // 4),
        (socket.IPPROTO_TCP, "TCP_KEEPCNT", 3),
        (socket.IPPROTO_TCP, "TCP_USER_TIMEOUT", seconds * 1000),
    ):
        with contextlib.suppress(AttributeError, OSError):
            sock.setsockopt(level, getattr(socket, name), value)
