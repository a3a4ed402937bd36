"""Runs the built-in bots and some chatting clients in a thread, and records all their traffic."""

import asyncio
import contextvars
import threading
from dataclasses import dataclass, field
from itertools import count
from time import monotonic
from unittest import mock

from bots.client import BotOptions, connect
from bots.registry import BOTS
from shared.errors import SetupError
from shared.realms import REALM_OF_GAME

CHATTER = "chatter"
BOTS_PER_GAME = {"tictactoe": 4, "reversi": 4, "hexchess": 3, "okey": 4, "catan": 4, "roborally": 3}
_THINK_S = {"catan": 0.02}
_USUAL_THINK_S = 0.05
_CHAT_GAP_S = 0.15


@dataclass
class Tap:
    """Holds everything that was sent or received on one socket."""

    options: BotOptions
    gateway: int
    opened_at: float = field(default_factory=monotonic)
    received: list[tuple[float, bytes]] = field(default_factory=list)
    sent: list[tuple[float, bytes]] = field(default_factory=list)
    closed_at: float | None = None  # This is set only if the server closed the connection.


class _TappedReader(asyncio.StreamReader):
    def __init__(self, tap, limit):
        super().__init__(limit)
        self.tap = tap
        self.has_hung_up = False

    def feed_data(self, data):
        self.tap.received.append((monotonic(), data))
        super().feed_data(data)

    def feed_eof(self):
        self._note_close()
        super().feed_eof()

    def set_exception(self, error):
        self._note_close()
        super().set_exception(error)

    def _note_close(self):
        if not self.has_hung_up:
            self.tap.closed_at = self.tap.closed_at or monotonic()


class _TappedWriter(asyncio.StreamWriter):
    def write(self, data):
        self._reader.tap.sent.append((monotonic(), data))
        super().write(data)

    def close(self):
        self._reader.has_hung_up = True
        super().close()


class Players:
    """Runs the clients of a fault run.

    A client whose gateway dies comes back under a new name, so that the frames of one name have no
    gap.
    """

    def __init__(self, gateways, games, seed):
        self.taps = []
        self.failures = []
        self._gateways = gateways
        self._seed = seed
        self._caller = contextvars.ContextVar("options and gateway")
        self._stop = threading.Event()
        self._thread = threading.Thread(target=asyncio.run, args=(self._run(games),), daemon=True)
        self._thread.start()

    def close(self):
        self._stop.set()
        self._thread.join()

    async def _run(self, games):
        with mock.patch("asyncio.open_connection", self._open_tapped):
            clients = [
                self._keep_connecting(game, n) for game in games for n in range(BOTS_PER_GAME[game])
            ]
            clients += [self._keep_connecting(CHATTER, n) for n in range(len(self._gateways))]
            tasks = [asyncio.create_task(client) for client in clients]
            await asyncio.to_thread(self._stop.wait)
            for task in tasks:
                task.cancel()

    async def _open_tapped(self, host, port, limit):
        loop, reader = asyncio.get_running_loop(), _TappedReader(Tap(*self._caller.get()), limit)
        protocol = asyncio.StreamReaderProtocol(reader)
        transport, _ = await loop.create_connection(lambda: protocol, host, port)
        self.taps.append(reader.tap)
        return reader, _TappedWriter(transport, protocol, reader, loop)

    async def _keep_connecting(self, game, index):
        gateway = index % len(self._gateways)
        realm = "hanze" if game == CHATTER else REALM_OF_GAME[game].name
        ports = list(self._gateways[gateway].realm(realm).ports().items())
        dialect, port = ports[index % len(ports)]
        for attempt in count():
            options = BotOptions(
                game,
                "127.0.0.1",
                port,
                f"{game[:4]}{index}v{attempt}",
                think_s=_THINK_S.get(game, _USUAL_THINK_S),
                dialect=dialect,
                table="1" if game == "okey" else "",
                index=index,
                count=BOTS_PER_GAME.get(game, 1),
                seed=self._seed,
            )
            self._caller.set((options, gateway))
            try:
                await (_chat if game == CHATTER else BOTS[game])(options)
            except ConnectionError:
                pass  # The checker decides whether the server was right to close.
            except Exception as error:
                if not (isinstance(error, SetupError) and "Nothing answers" in str(error)):
                    self.failures.append(f"bot {options.name} failed: {error!r}")
            await asyncio.sleep(0.2)


async def _chat(options):
    """Whisper 0, 1, 2 and so on to a second connection, through the lobby and the chat service."""
    async with connect(options) as speaker, connect(options) as listener:
        for wire, name in ((speaker, options.name), (listener, f"{options.name}ear")):
            wire.send(f"login {name}")
            while await wire.line() != "OK":
                pass
        for number in count():
            speaker.send(f'message "{options.name}ear" {number}')
            await speaker.line()
            await listener.line()
            await asyncio.sleep(_CHAT_GAP_S)
