"""This module connects an operator's program to the gateway through a local proxy.

The proxy sends the bot token, which tells the gateway that this is one of the server's own bots.
The program cannot send that token itself.
"""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from dataclasses import replace

from bots.client import BotOptions, connect
from shared.errors import SetupError


@contextlib.asynccontextmanager
async def loopback_proxy(options: BotOptions) -> AsyncIterator[BotOptions]:
    """Open the proxy, and yield a copy of `options` that has the proxy's host and port."""

    async def forward(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(writer), contextlib.suppress(SetupError):
            async with connect(options) as wire:
                answers = asyncio.create_task(_copy(wire.reader, writer))
                answers.add_done_callback(lambda _: writer.close())
                try:
                    await _copy(reader, wire.writer)
                finally:
                    answers.cancel()

    server = await asyncio.start_server(forward, "127.0.0.1", 0)
    with contextlib.closing(server):
        yield replace(options, host="127.0.0.1", port=server.sockets[0].getsockname()[1])


async def _copy(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    with contextlib.suppress(OSError):
        while (data := await reader.read(65_536)) and not writer.is_closing():
            writer.write(data)
            await writer.drain()
