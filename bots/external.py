"""Runs an operator's program as a player, and leaves nothing of it behind."""

import asyncio
import contextlib
import os
import subprocess
from time import monotonic

from bots.client import Orders
from shared.errors import SetupError
from shared.logs import log
from shared.programs import Program
from shared.undertaker import start_undertaker

_GRACE_S = 1.0  # for a dismissed program to read the end of its game and leave by itself


async def run_program(program: Program, orders: Orders, max_seconds: float) -> None:
    """Cancel it to end the program, along with any processes that it has started."""
    undertaker = start_undertaker()
    process = None
    try:
        process = spawn(program, orders, undertaker.pid)
        try:
            await _exit_of(process, max_seconds)
        except asyncio.CancelledError:
            await _exit_of(process, _GRACE_S)
            raise
        if process.returncode != 0:
            log.warning("a program failed or overran", ai=program.name, code=process.returncode)
    finally:
        assert undertaker.stdin
        undertaker.stdin.close()
        with contextlib.suppress(asyncio.CancelledError):
            await _exit_of(undertaker, 5)
        if process:
            process.kill()  # in case it has left the group
            process.wait()


def spawn(
    program: Program, orders: Orders, group: int, streams: int = subprocess.DEVNULL
) -> "subprocess.Popen[bytes]":
    """`streams` is what becomes of its standard input, output and error."""
    values = {
        "host": orders.host,
        "port": str(orders.port),
        "name": orders.name,
        "game": orders.table,
        "password": orders.password,
    }
    # Our own variables hold the admin's secrets, and the program may be a student's.
    inherited = {k: v for k, v in os.environ.items() if not k.upper().startswith("PARLOUR_")}
    try:
        return subprocess.Popen(
            program.argv(values),
            cwd=program.folder,
            env=inherited | {"PARLOUR_BOT_PASSWORD": orders.password},
            stdin=streams,
            stdout=streams,
            stderr=streams,
            process_group=group,
        )
    except OSError as error:
        raise SetupError(f"{program.words[0]} cannot be started ({error.strerror}).") from None


async def _exit_of(process: "subprocess.Popen[bytes]", patience_s: float) -> None:
    """Polls, because uvloop's subprocesses cannot be put into a process group."""
    give_up_at = monotonic() + patience_s
    while True:
        if process.poll() is not None or monotonic() >= give_up_at:
            return
        await asyncio.sleep(0.1)
