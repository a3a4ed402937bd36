"""Keeps bots playing every game, through relays that measure how long the server is silent."""

import asyncio
import contextlib
import dataclasses
import threading
from collections import Counter
from functools import partial
from itertools import count
from time import monotonic

from bots.registry import BOTS
from games.registry import GAMES

THINK_S = 0.02
# Reversi gets enough matches for every worker to have some. Each other game gets one.
TABLES = {"reversi": 16}


class BotLoad:
    def __init__(self, stack):
        self.played = Counter()
        self._stack = stack
        self._longest_pause_s = 0
        self._failure = None
        self._stopping = False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def longest_pause_s(self):
        """Return the longest time for which any bot has heard nothing, since the last call."""
        if self._failure:
            raise self._failure
        pause_s, self._longest_pause_s = self._longest_pause_s, 0
        return pause_s

    def finish(self, patience_s):
        """Start no more matches, and wait for the running ones to end."""
        self._stopping = True
        self._thread.join(patience_s)
        if self._failure:
            raise self._failure
        assert not self._thread.is_alive(), f"some matches never ended; these did: {self.played}"

    def _run(self):
        async def play_all():
            await asyncio.gather(*map(self._keep_playing, GAMES))

        try:
            asyncio.run(play_all())
        except BaseException as error:
            self._failure = error

    async def _keep_playing(self, game):
        tables, seats = TABLES.get(game, 1), min(GAMES[game].seats[-1], 4)
        relay = partial(self._relay, self._stack.bot_options(game, 1)[0].port)
        async with await asyncio.start_server(relay, "127.0.0.1", 0) as server:
            port = server.sockets[0].getsockname()[1]
            for number in count():
                options = self._stack.bot_options(
                    game, tables * seats, name=f"{game[:3]}{number}x", matches=1, think_s=THINK_S
                )
                await asyncio.gather(
                    *(BOTS[game](dataclasses.replace(o, port=port)) for o in options)
                )
                self.played[game] += tables
                if self._stopping:
                    return

    async def _relay(self, port, from_bot, to_bot):
        from_server, to_server = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(
            self._copy(from_bot, to_server, timed=False),
            self._copy(from_server, to_bot, timed=True),
        )

    async def _copy(self, reader, writer, timed):
        heard_at = monotonic()
        with contextlib.closing(writer), contextlib.suppress(ConnectionError):
            while data := await reader.read(65_536):
                writer.write(data)
                if timed:
                    self._longest_pause_s = max(self._longest_pause_s, monotonic() - heard_at)
                    heard_at = monotonic()
