"""What all bots share: their orders, and a connection to read lines from."""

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
    game: str
    host: str
    port: int
    name: str
    matches: int = 0  # it leaves after this many; 0 plays on
    think_s: float = 0  # a pause before each move, for spectators
    wait: bool = False  # it seeks no match itself, and waits for a tournament
    dialect: str = ""
    table: str = ""  # where the protocol has tables: which to join
    profile: str = ""  # its level, or the name of a program
    password: str = field(default="", repr=False)
    index: int = 0  # among the `count` bots that were started together
    count: int = 1
    seed: int | None = None
    idle_timeout_s: float | None = None  # a Hanze bot leaves after this long without a match
    token: BotToken = field(default_factory=BotToken, repr=False, compare=False)

    def chance(self) -> random.Random:
        return random.Random(None if self.seed is None else f"{self.seed}/{self.index}")

    def level(self) -> str:
        return level_named(self.game, self.profile)

    def wants_more(self, played: int) -> bool:
        return not self.matches or played < self.matches

    async def think(self) -> None:
        await asyncio.sleep(self.think_s)


Bot = Callable[[BotOptions], Awaitable[None]]


class Wire:
    """Raises `ConnectionError` when the server has closed."""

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
        except asyncio.CancelledError:  # it is dismissed; any other error is our fault
            _withdraw_token(options, writer)
            raise
        _withdraw_token(options, writer)


def _withdraw_token(options: BotOptions, writer: asyncio.StreamWriter) -> None:
    if (farewell := options.token.closing_line()) and not writer.is_closing():
        writer.write(farewell)
