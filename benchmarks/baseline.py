"""The yardstick: Tic-tac-toe on the Hanze wire in one process that stores nothing.

It runs on the standard asyncio loop, writes once per connection and command, and has a turn clock.
Usage: python -m benchmarks.baseline PORT
"""

import asyncio
import random
import sys
from dataclasses import dataclass, field

_LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))
_YOUR_TURN = 'SVR GAME YOURTURN {TURNMESSAGE: ""}\r\n'
_TURN_S = 10


@dataclass(eq=False)
class Player:
    writer: asyncio.StreamWriter
    name: str = ""
    match: "Match | None" = None

    def send(self, text: str) -> None:
        self.writer.write(text.encode())


@dataclass
class Match:
    players: list[Player]
    cells: list[int | None] = field(default_factory=lambda: [None] * 9)
    to_move: int = 0
    clock: asyncio.TimerHandle | None = None

    def start_clock(self) -> None:
        if self.clock:
            self.clock.cancel()
        self.clock = asyncio.get_running_loop().call_later(
            _TURN_S, self.end, 1 - self.to_move, "Turn timelimit reached", ["", ""]
        )

    def move(self, seat: int, text: str) -> None:
        legal = text.isdecimal() and int(text) < 9 and self.cells[int(text)] is None
        details = "" if legal else "Illegal move"
        name = self.players[seat].name
        moved = f'SVR GAME MOVE {{PLAYER: "{name}", MOVE: "{text}", DETAILS: "{details}"}}\r\n'
        output = [moved, moved]
        output[seat] = "OK\r\n" + moved
        if not legal:
            self.end(1 - seat, details, output)
            return
        self.cells[int(text)] = seat
        if any(all(self.cells[cell] == seat for cell in line) for line in _LINES):
            self.end(seat, "", output)
        elif None not in self.cells:
            self.end(None, "", output)
        else:
            self.to_move = 1 - seat
            self.players[seat].send(output[seat])
            self.players[1 - seat].send(output[1 - seat] + _YOUR_TURN)
            self.start_clock()

    def end(self, winner: int | None, comment: str, output: list[str]) -> None:
        if self.clock:
            self.clock.cancel()
        one = 0 if winner is None else 1 - 2 * winner
        scores = f'PLAYERONESCORE: "{one}", PLAYERTWOSCORE: "{-one}"'
        for seat, player in enumerate(self.players):
            verdict = "DRAW" if winner is None else "WIN" if seat == winner else "LOSS"
            player.match = None
            player.send(f'{output[seat]}SVR GAME {verdict} {{{scores}, COMMENT: "{comment}"}}\r\n')


class Server:
    def __init__(self) -> None:
        self._names: set[str] = set()
        self._waiting: Player | None = None

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        player = Player(writer)
        player.send("Baseline\r\nIt stores nothing\r\n")
        try:
            while line := await reader.readline():
                word, _, argument = line.decode().strip().partition(" ")
                self._run(player, word.lower(), argument)
                await writer.drain()
        except ConnectionError:
            pass
        finally:
            self._names.discard(player.name)
            if self._waiting is player:
                self._waiting = None
            if match := player.match:
                match.end(1 - match.players.index(player), "Client disconnected", ["", ""])
            writer.close()

    def _run(self, player: Player, word: str, argument: str) -> None:
        match = player.match
        if word == "move" and match and match.players[match.to_move] is player:
            match.move(match.to_move, argument)
        elif word == "subscribe" and player.name and not match:
            self._subscribe(player)
        elif word == "login" and not player.name and argument not in self._names:
            player.name = argument
            self._names.add(argument)
            player.send("OK\r\n")
        else:
            player.send("ERR not now\r\n")

    def _subscribe(self, player: Player) -> None:
        if self._waiting in (None, player):
            self._waiting = player
            player.send("OK\r\n")
            return
        assert self._waiting
        match, self._waiting = Match(random.sample([self._waiting, player], 2)), None
        for seat, one in enumerate(match.players):
            one.match = match
            first, other = match.players[0].name, match.players[1 - seat].name
            fields = f'PLAYERTOMOVE: "{first}", GAMETYPE: "Tic-tac-toe", OPPONENT: "{other}"'
            paired = f"SVR GAME MATCH {{{fields}}}\r\n"
            one.send("OK\r\n" * (one is player) + paired + _YOUR_TURN * (seat == 0))
        match.start_clock()


async def _main(port: int) -> None:
    server = await asyncio.start_server(Server().serve, "127.0.0.1", port, backlog=4096)
    print("Ctrl-C stops it.", flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(_main(int(sys.argv[1])))
