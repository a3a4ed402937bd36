"""Finds out whether a peer is still there, without a byte that its program would see.

TCP's keep-alive does the asking. The peer's system answers for it, so a hung client is alive.
"""

import asyncio
import contextlib
import socket
import struct
from collections.abc import Callable, Iterator
from time import monotonic
from typing import Any

_WINDOW_S = 7
_LOOK_S = 0.05
_ENOUGH_PROBES = 3
_ENOUGH_RESENDS = 2
_CLOCK_TICK_S = 0.01  # the kernel's coarsest
# Of Linux's `struct tcp_info`: unanswered resends and probes, and ms since data and since an ACK.
_TCP_INFO = struct.Struct("=2xBB48xII")
_running: set[asyncio.Task[bool]] = set()  # the loop itself holds tasks only weakly


def start(
    transport: asyncio.Transport, nudge: Callable[[], None], on_verdict: Callable[[bool], None]
) -> None:
    """`nudge` sends a ping if the protocol has one, which gets an answer a second sooner."""

    def finish(task: asyncio.Task[bool]) -> None:
        _running.discard(task)
        if not task.cancelled():
            on_verdict(task.result())

    task = asyncio.create_task(_is_alive(transport, monotonic()))
    asyncio.get_running_loop().call_later(3 * _CLOCK_TICK_S, nudge)
    _running.add(task)
    task.add_done_callback(finish)


async def _is_alive(transport: asyncio.Transport, started: float) -> bool:
    """In doubt it is. A peer whose buffer is full, for one, is not asked often enough to tell."""
    sock = transport.get_extra_info("socket")
    if sock is None or transport.is_closing():
        return not transport.is_closing()
    try:
        with _asking_every_second(sock):
            return await _watch(sock, transport, started)
    except OSError:
        return not transport.is_closing()


async def _watch(sock: Any, transport: asyncio.Transport, started: float) -> bool:
    is_unanswered = False
    while monotonic() - started < _WINDOW_S:
        await asyncio.sleep(_LOOK_S)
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
def _asking_every_second(sock: Any) -> Iterator[None]:
    """Where we cannot watch the answers, the system itself closes a link that gives none."""
    count = 2 * _WINDOW_S if hasattr(socket, "TCP_INFO") else _WINDOW_S - 2
    idle = "TCP_KEEPIDLE" if hasattr(socket, "TCP_KEEPIDLE") else "TCP_KEEPALIVE"
    wanted = {"TCP_KEEPCNT": count, "TCP_KEEPINTVL": 1, idle: 1}
    options = {getattr(socket, name): n for name, n in wanted.items() if hasattr(socket, name)}
    usual = {option: sock.getsockopt(socket.IPPROTO_TCP, option) for option in options}
    try:
        for option, value in options.items():
            sock.setsockopt(socket.IPPROTO_TCP, option, value)
        yield
    finally:
        with contextlib.suppress(OSError, ValueError):  # uvloop's word for a closed socket
            for option, value in usual.items():
                sock.setsockopt(socket.IPPROTO_TCP, option, value)
