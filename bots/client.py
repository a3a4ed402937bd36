"""This module has what all bots share: their options, and a connection to the server."""

import asyncio
import contextlib
import random
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass, field

from shared._bots.bot_token import BotToken
from shared._games.levels import level_named
from shared.errors import SetupError


@dataclass(frozen=True)
class BotOptions:
    """These options tell one bot where to connect and how to play."""

    game: str
    host: str
    port: int
    name: str
    matches: int = 0  # The bot leaves after this many matches. With 0 it never leaves.
    think_s: float = 0  # The bot pauses this long before each move, for spectators.
    # If this is true, the bot does not look for a match, and waits for a tournament.
    wait: bool = False
    dialect: str = ""
    table: str = ""  # The bot joins this table, if the protocol has tables.
    profile: str = ""  # This is the bot's level, or the name of a program.
    password: str = field(default="", repr=False)
    # This is the bot's number among the `count` bots that were started together.
    index: int = 0
    count: int = 1
    seed: int | None = None
    idle_timeout_s: float | None = None  # A Hanze bot leaves after this long without a match.
    token: BotToken = field(default_factory=BotToken, repr=False, compare=False)

    def chance(self) -> random.Random:
        """Return a new random generator for this bot, which is repeatable if `seed` is set."""
        return random.Random(None if self.seed is None else f"{self.seed}/{self.index}")

    def level(self) -> str:
        return level_named(self.game, self.profile)

    def wants_more(self, played: int) -> bool:
        return not self.matches or played < self.matches

    async def think(self) -> None:
        await asyncio.sleep(self.think_s)


Bot = Callable[[BotOptions], Awaitable[None]]


class Wire:
    """A wire sends and reads lines. Reading raises `ConnectionError` once the server has closed."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.reader = reader
        self.writer = writer

    def send(self, line: str, end: str = "\n") -> None:
        if not self.writer.is_closing():
            self.writer.write((line + end).encode())

    async def line(self) -> str:
        data = await self.reader.readline()
        if not data.endswith(b"\n"):
            raise ConnectionError("the server closed the connection")
        return data.decode(errors="replace").rstrip("\r\n")


@contextlib.asynccontextmanager
async def connect(options: BotOptions) -> AsyncIterator[Wire]:
    try:
        reader, writer = await asyncio.open_connection(options.host, options.port, limit=1 << 24)
    except OSError:
        raise SetupError(
            f"Nothing answers at {options.host} port {options.port}; is `parlour serve` running?"
        ) from None
    with contextlib.closing(writer):
        if token := options.token.opening_line():
            writer.write(token)
        try:
            yield Wire(reader, writer)
        # The bot was told to stop. After any other error the token stays in force, so that the
        # match is aborted as our fault.
        except asyncio.CancelledError:
            _withdraw_token(options, writer)
            raise
        _withdraw_token(options, writer)


def _withdraw_token(options: BotOptions, writer: asyncio.StreamWriter) -> None:
    if (closing_line := options.token.closing_line()) and not writer.is_closing():
        writer.write(closing_line)
