"""This module is the minimal server with which the benchmarks compare Parlour.

It serves Tic-tac-toe over the Hanze protocol, in one process on the standard asyncio loop. A move
costs one read, two writes and a few lines of Python. The server leaves out all that it can:

- It stores nothing: no state, result, rating or replay.
- It knows `login`, `subscribe` and `move`, and no other game, chat, challenge or tournament.
- It trusts its clients: a read must hold whole lines, names may repeat, and no buffer has a limit.
- It has no timer for a turn, but looks once a second for turns that have lasted too long.
- It has no logs and no metrics.

Usage: python -m benchmarks.baseline PORT
"""

import asyncio
import sys
from dataclasses import dataclass, field
from time import monotonic

# Each octal digit is one row of the board.
_LINES = (0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124)
_WINNING = {marks for marks in range(0o1000) if any(marks & line == line for line in _LINES)}
_BITS = {str(cell): 1 << cell for cell in range(9)}
_YOUR_TURN = 'SVR GAME YOURTURN {TURNMESSAGE: ""}\r\n'
_TURN_S = 10


@dataclass(eq=False, slots=True)
class Player:
    writer: asyncio.StreamWriter
    name: str = ""
    match: "Match | None" = None

    def send(self, text: str) -> None:
        self.writer.write(text.encode())


@dataclass(slots=True)
class Match:
    players: list[Player]
    # Each seat has an integer with one bit for each cell that it has marked.
    marks: list[int] = field(default_factory=lambda: [0, 0])
    to_move: int = 0
    due_at: float = 0

    def start_clock(self) -> None:
        self.due_at = monotonic() + _TURN_S

    def move(self, seat: int, text: str) -> None:
        marks, mover = self.marks, self.players[seat]
        bit = _BITS.get(text, 0) & ~(marks[0] | marks[1])
        marks[seat] |= bit
        details = "" if bit else "Illegal move"
        moved = (
            f'SVR GAME MOVE {{PLAYER: "{mover.name}", MOVE: "{text}", DETAILS: "{details}"}}\r\n'
        )
        has_won = marks[seat] in _WINNING
        if bit and not has_won and marks[0] | marks[1] != 0o777:
            self.to_move = 1 - seat
            mover.send("OK\r\n" + moved)
            self.players[1 - seat].send(moved + _YOUR_TURN)
            self.start_clock()
            return
        output = [moved, moved]
        output[seat] = "OK\r\n" + moved
        self.end(seat if has_won else None if bit else 1 - seat, details, output)

    def end(self, winner: int | None, comment: str, output: list[str]) -> None:
        first_score = 0 if winner is None else 1 - 2 * winner
        scores = f'PLAYERONESCORE: "{first_score}", PLAYERTWOSCORE: "{-first_score}"'
        for seat, player in enumerate(self.players):
            verdict = "DRAW" if winner is None else "WIN" if seat == winner else "LOSS"
            player.match = None
            player.send(f'{output[seat]}SVR GAME {verdict} {{{scores}, COMMENT: "{comment}"}}\r\n')


class Server:
    def __init__(self) -> None:
        self._players: set[Player] = set()
        self._waiting: Player | None = None

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """Accept a client. `_Input` reads its socket, since `reader` would wake a task per line."""
        player = Player(writer)
        self._players.add(player)
        writer.transport.set_protocol(_Input(self, player))

    def subscribe(self, player: Player) -> None:
        first = self._waiting
        if first is None or first is player:
            self._waiting = player
            player.send("OK\r\n")
            return
        self._waiting = None
        first.match = player.match = match = Match([first, player])
        paired = f'SVR GAME MATCH {{PLAYERTOMOVE: "{first.name}", GAMETYPE: "Tic-tac-toe"'
        player.send(f'OK\r\n{paired}, OPPONENT: "{first.name}"}}\r\n')
        first.send(f'{paired}, OPPONENT: "{player.name}"}}\r\n{_YOUR_TURN}')
        match.start_clock()

    def forget(self, player: Player) -> None:
        self._players.remove(player)
        if self._waiting is player:
            self._waiting = None
        if match := player.match:
            match.end(1 - match.players.index(player), "Client disconnected", ["", ""])

    def end_late_turns(self) -> None:
        now = monotonic()
        for player in self._players:
            if (match := player.match) and match.due_at < now:
                match.end(1 - match.to_move, "Turn timelimit reached", ["", ""])


class _Input(asyncio.Protocol):
    def __init__(self, server: Server, player: Player) -> None:
        self._server = server
        self._player = player

    def data_received(self, data: bytes) -> None:
        player = self._player
        for line in data.decode().splitlines():
            word, _, argument = line.partition(" ")
            match = player.match
            if word == "move" and match and match.players[match.to_move] is player:
                match.move(match.to_move, argument)
            elif word == "subscribe" and not match:
                self._server.subscribe(player)
            elif word == "login":
                player.name = argument
                player.send("OK\r\n")
            else:
                player.send("ERR not now\r\n")

    def connection_lost(self, error: Exception | None) -> None:
        self._server.forget(self._player)


async def _main(port: int) -> None:
    server = Server()
    async with await asyncio.start_server(server.serve, "127.0.0.1", port, backlog=4096):
        print("Ctrl-C stops it.", flush=True)
        while True:
            await asyncio.sleep(1)
            server.end_late_turns()


if __name__ == "__main__":
    asyncio.run(_main(int(sys.argv[1])))
