"""This module creates load with Hanze clients that play random legal moves, match after match."""

import asyncio
import gc
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import cast

from games.duel import DuelRules
from games.registry import GAMES
from shared.errors import SetupError

_LOGINS_AT_ONCE = 200


@dataclass
class Tally:
    """A tally holds what the clients have measured in one run."""

    # Each entry is the time from sending a move to receiving its OK.
    round_trips_s: list[float] = field(default_factory=list)
    matches: int = 0
    seconds: float = 0

    @property
    def moves(self) -> int:
        return len(self.round_trips_s)

    def percentile_ms(self, percent: int) -> float:
        return sorted(self.round_trips_s)[(self.moves - 1) * percent // 100] * 1000


class Crowd:
    """A crowd is all the clients that play on one server."""

    def __init__(self, port: int) -> None:
        self.rules = cast(DuelRules, GAMES["tictactoe"])
        self.tally = Tally()
        self.chance = random.Random(1)
        self.think_s = 0.0
        self.stop_at = 0.0
        self.faults: list[bytes] = []
        self._port = port
        self._players: list[_Player] = []
        self._subscribed = 0  # This counts the subscriptions of the current run.
        self._all_finished: asyncio.Future[None] | None = None

    async def log_in(self, total: int) -> None:
        """Log in more players until there are `total`."""
        while len(self._players) < total:
            numbers = range(len(self._players), min(total, len(self._players) + _LOGINS_AT_ONCE))
            self._players += await asyncio.gather(*map(self._connect, numbers))

    async def _connect(self, number: int) -> "_Player":
        try:
            _, player = await asyncio.get_running_loop().create_connection(
                lambda: _Player(self, f"p{number}"), "127.0.0.1", self._port
            )
        except OSError as error:
            raise SetupError(f"Client {number} cannot connect ({error.strerror}).") from None
        await asyncio.wait_for(player.logged_in, 60)
        return player

    async def play(self, game: str, matches: int, seconds: float, think_s: float = 0) -> Tally:
        """Keep that many matches going for `seconds`, and then let them finish."""
        await self.log_in(2 * matches)
        self.rules, self.tally, self.think_s = cast(DuelRules, GAMES[game]), Tally(), think_s
        self._all_finished = asyncio.get_running_loop().create_future()
        # Otherwise the pauses of our own garbage collector would count as the server's time.
        gc.freeze()
        started_at = perf_counter()
        self.stop_at = started_at + seconds
        await self._subscribe_all(self._players[: 2 * matches])
        await asyncio.wait_for(self._all_finished, seconds + 120)
        if self.faults:
            raise SetupError(f"The server did not play as expected: {self.faults[0]!r}.")
        self.tally.seconds = perf_counter() - started_at
        self.tally.matches //= 2
        return self.tally

    async def _subscribe_all(self, players: Sequence["_Player"]) -> None:
        """Subscribe the players. Spread their starts over `think_s`, so that moves come evenly."""
        started_at = perf_counter()
        for index, player in enumerate(players):
            ahead_s = started_at + self.think_s * index / len(players) - perf_counter()
            if ahead_s > 0.001:
                await asyncio.sleep(ahead_s)
            self._subscribe(player)

    def _subscribe(self, player: "_Player") -> None:
        self._subscribed += 1
        player.write(f"subscribe {self.rules.title}\n".encode())

    def match_over(self, player: "_Player") -> None:
        self.tally.matches += 1
        # After the deadline, a player subscribes only if another would have no opponent.
        if perf_counter() < self.stop_at or self._subscribed % 2:
            self._subscribe(player)
        elif self.tally.matches == self._subscribed and self._all_finished:
            self._subscribed = 0
            self._all_finished.set_result(None)

    def close(self) -> None:
        for player in self._players:
            player.transport.abort()


class _Player(asyncio.Protocol):
    def __init__(self, crowd: Crowd, name: str) -> None:
        self.logged_in: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._crowd = crowd
        self._name = name.encode()
        self._partial = b""
        self._mine = self._theirs = 0
        self._sent_at = 0.0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.write = self.transport.write
        self.write(b"login %b\n" % self._name)

    def data_received(self, data: bytes) -> None:
        *lines, self._partial = (self._partial + data).split(b"\r\n")
        for line in lines:
            if line == b"OK":
                self._accepted()
            elif line.startswith(b"SVR GAME "):
                self._event(line[9:11], line)
            elif line.startswith(b"ERR"):
                self._crowd.faults.append(line)

    def _accepted(self) -> None:
        if self._sent_at:
            self._crowd.tally.round_trips_s.append(perf_counter() - self._sent_at)
            self._sent_at = 0
        elif not self.logged_in.done():
            self.logged_in.set_result(None)

    def _event(self, kind: bytes, line: bytes) -> None:
        crowd = self._crowd
        if kind == b"YO" and crowd.think_s:
            asyncio.get_running_loop().call_later(crowd.think_s, self._move)
        elif kind == b"YO":
            self._move()
        elif kind == b"MO":
            _, player, _, cell, _ = line.split(b'"', 4)
            if player != self._name:
                after = crowd.rules.placed(self._theirs, self._mine, int(cell))
                self._theirs, self._mine = after or (0, 0)
        elif kind == b"MA":
            starts = line.split(b'"', 2)[1] == self._name
            self._mine, self._theirs = crowd.rules.opening[:: 1 if starts else -1]
        else:
            if not line.endswith(b'COMMENT: ""}'):
                crowd.faults.append(line)
            crowd.match_over(self)

    def _move(self) -> None:
        rules = self._crowd.rules
        cells = rules.open_cells(self._mine, self._theirs)
        for _ in range(int(self._crowd.chance.random() * cells.bit_count())):
            cells &= cells - 1
        cell = (cells & -cells).bit_length() - 1
        self._mine, self._theirs = rules.placed(self._mine, self._theirs, cell) or (0, 0)
        self._sent_at = perf_counter()
        self.write(b"move %d\n" % cell)
