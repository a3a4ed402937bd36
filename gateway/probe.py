"""This module finds out whether a peer is still there, without sending data to its program.

It uses TCP keep-alive probes. The peer's operating system answers those, so a client that hangs
still counts as alive.
"""

import asyncio
import contextlib
import socket
import struct
from collections.abc import Callable, Iterator
from time import monotonic
from typing import Any

_TIMEOUT_S = 7
_POLL_INTERVAL_S = 0.05
_ENOUGH_PROBES = 3
_ENOUGH_RESENDS = 2
_CLOCK_TICK_S = 0.01  # This is the longest tick that the kernel's clock can have.
# This reads four fields of Linux's `struct tcp_info`: the unanswered retransmissions, the
# unanswered probes, the milliseconds since data last arrived, and those since the last ACK.
_TCP_INFO = struct.Struct("=2xBB48xII")
# This set keeps the tasks alive, since the event loop holds only weak references to them.
_running: set[asyncio.Task[bool]] = set()


def start(
    transport: asyncio.Transport, nudge: Callable[[], None], on_verdict: Callable[[bool], None]
) -> None:
    """Start a probe in the background, and call `on_verdict` with whether the peer is alive.

    `nudge` should send a ping if the protocol has one. A ping is answered a second sooner than a
    keep-alive probe.
    """

    def finish(task: asyncio.Task[bool]) -> None:
        _running.discard(task)
        if not task.cancelled():
            on_verdict(task.result())

    task = asyncio.create_task(_is_alive(transport, monotonic()))
    asyncio.get_running_loop().call_later(3 * _CLOCK_TICK_S, nudge)
    _running.add(task)
    task.add_done_callback(finish)


async def _is_alive(transport: asyncio.Transport, started: float) -> bool:
    """Return true unless the peer is known to be gone.

    Sometimes we cannot tell. For example, TCP seldom probes a peer whose buffer is full.
    """
    sock = transport.get_extra_info("socket")
    if sock is None or transport.is_closing():
        return not transport.is_closing()
    try:
        with _probing_every_second(sock):
            return await _watch(sock, transport, started)
    except OSError:
        return not transport.is_closing()


async def _watch(sock: Any, transport: asyncio.Transport, started: float) -> bool:
    is_unanswered = False
    while monotonic() - started < _TIMEOUT_S:
        await asyncio.sleep(_POLL_INTERVAL_S)
        if transport.is_closing():
            return False
        if hasattr(socket, "TCP_INFO"):
            waited_s = monotonic() - started
            info = sock.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _TCP_INFO.size)
            resends, probes, *silent_ms = _TCP_INFO.unpack(info)
            if min(silent_ms) / 1000 + _CLOCK_TICK_S < waited_s:
                return True
            is_unanswered = probes >= _ENOUGH_PROBES or resends >= _ENOUGH_RESENDS
    return not is_unanswered


@contextlib.contextmanager
def _probing_every_second(sock: Any) -> Iterator[None]:
    """Have TCP send a keep-alive probe every second, and restore its settings afterwards.

    Without `TCP_INFO` we cannot see the answers. The number of probes is then low enough that the
    system itself closes a connection that does not answer.
    """
    count = 2 * _TIMEOUT_S if hasattr(socket, "TCP_INFO") else _TIMEOUT_S - 2
    idle = "TCP_KEEPIDLE" if hasattr(socket, "TCP_KEEPIDLE") else "TCP_KEEPALIVE"
    wanted = {"TCP_KEEPCNT": count, "TCP_KEEPINTVL": 1, idle: 1}
    options = {getattr(socket, name): n for name, n in wanted.items() if hasattr(socket, name)}
    usual = {option: sock.getsockopt(socket.IPPROTO_TCP, option) for option in options}
    try:
        for option, value in options.items():
            sock.setsockopt(socket.IPPROTO_TCP, option, value)
        yield
    finally:
        # With uvloop, a closed socket raises ValueError.
        with contextlib.suppress(OSError, ValueError):
            for option, value in usual.items():
                sock.setsockopt(socket.IPPROTO_TCP, option, value)
