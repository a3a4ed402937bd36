"""Runs built-in bots behind relays, which give each its own address and make some misbehave."""

import asyncio
import contextlib
import random
from dataclasses import replace

from bots.registry import BOTS

FAULTS = ("late", "crash", "hang", "restart", "restart_renamed", "casual")
_MATCH_STARTS = (b"SVR GAME MATCH", b"STRT", b"Fld", b"Spiel gestartet", b"GAME_STARTED")


class Student:
    """Simulates one student's client. Its `role` is one of `FAULTS`, or `good`."""

    def __init__(self, options, address, role, chance, patience_s):
        self.name, self.role = options.name, role
        self._options = replace(options, wait=role != "casual")
        self._address = address
        self._delay_s = chance.uniform(0, 1.5 * patience_s)
        self._fails_in = chance.randint(1, 2)  # The client fails in the match with this number.
        self._fails_after = chance.randint(0, 4)  # It fails after this many further reads.
        self._failed = asyncio.Event()

    async def attend(self):
        if self.role == "late":
            await asyncio.sleep(self._delay_s)
        await self._run(self._options)
        if self.role.startswith("restart"):
            await asyncio.sleep(self._delay_s)
            renamed = f"other{random.Random(self.name).randrange(10**6)}"
            name = renamed if self.role == "restart_renamed" else self.name
            self.role, self._failed = f"back_from_{self.role}", asyncio.Event()
            await self._run(replace(self._options, name=name))

    async def _run(self, options):
        """Run the bot until it crashes.

        A hung bot keeps its connection. The error of a good bot is raised.
        """
        relays = set()

        def accept(reader, writer):
            relays.add(asyncio.create_task(self._relay(reader, writer)))

        server = await asyncio.start_server(accept, "127.0.0.1", 0)
        port = server.sockets[0].getsockname()[1]
        bot = asyncio.create_task(BOTS[options.game](replace(options, port=port)))
        failure = asyncio.create_task(self._failed.wait())
        try:
            await asyncio.wait([bot, failure], return_when=asyncio.FIRST_COMPLETED)
            if self.role == "hang":
                await asyncio.Event().wait()
            if bot.done() and (error := bot.exception()) and self.role == "good":
                raise error
        finally:
            server.close()
            for task in (bot, failure, *relays):
                task.cancel()
            await asyncio.gather(bot, failure, *relays, return_exceptions=True)

    async def _relay(self, from_bot, to_bot):
        from_server, to_server = await asyncio.open_connection(
            "127.0.0.1", self._options.port, local_addr=(self._address, 0)
        )

        async def pump(reader, writer, watch):
            while data := await reader.read(1 << 16):
                watch(data)
                if not self._failed.is_set():
                    writer.write(data)

        pumps = [pump(from_bot, to_server, len), pump(from_server, to_bot, self._watch)]
        tasks = [asyncio.create_task(one) for one in pumps]
        with contextlib.closing(to_bot), contextlib.closing(to_server):
            try:
                await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            finally:
                for task in tasks:
                    task.cancel()
                await asyncio.gather(*tasks, return_exceptions=True)

    def _watch(self, data):
        if self.role not in ("crash", "hang", "restart", "restart_renamed"):
            return
        self._fails_in -= any(marker in data for marker in _MATCH_STARTS)
        if self._fails_in <= 0:
            self._fails_after -= 1
            if self._fails_after < 0:
                self._failed.set()
