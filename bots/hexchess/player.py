"""This module is the HexChess bot's client, which finds a table, plays, and finds the next.

Players' chat arrives in `Txt` frames, as the server's own texts do. So the bot believes a `Txt`
only if no player could have forged it by choosing a name.
"""

import asyncio
import re
from collections.abc import Callable
from functools import partial

from bots.client import BotOptions, Wire, connect
from bots.hexchess.tactics import choose, choose_at_random, should_resign
from games.hexchess.grid import PLACES
from games.hexchess.pieces import EMPTY
from shared._games.levels import RANDOM
from shared.errors import SetupError
from shared.realms.hexchess import wire
from shared.realms.hexchess.wire import HEADER_UNITS, LENGTH_FIELD, SEAT_LETTERS, UnitBuffer

_Pick = Callable[[str, int], tuple[int, int] | None]
_POLL_INTERVAL_S = 1.0
_SEATS = {f"You are {letter}!": seat for seat, letter in enumerate(SEAT_LETTERS)}
_TURNS = {f"{letter} turn": seat for seat, letter in enumerate(SEAT_LETTERS)}
_ENDINGS = {"You have left the game!", *map(wire.victory, (None, *_SEATS.values()))}
_LOBBY = re.compile(r"Lobby (\d+): \[(.*)\]")


class Frames:
    def __init__(self, connection: Wire) -> None:
        self._connection = connection
        self._buffer = UnitBuffer()

    def send(self, signature: str, payload: str) -> None:
        self._connection.send(wire.frame(signature, payload).decode(), end="")

    async def next(self) -> tuple[str, str]:
        """Return the next frame's signature and payload. Cancelling this call loses no data."""
        await self._fill(HEADER_UNITS)
        units = int(self._buffer.peek(HEADER_UNITS)[LENGTH_FIELD], 16)
        await self._fill(units)
        text = self._buffer.take(units)
        return text[:3], text[HEADER_UNITS:]

    async def _fill(self, units: int) -> None:
        while len(self._buffer) < units:
            if not (data := await self._connection.reader.read(65_536)):
                raise ConnectionError("the server closed the connection")
            self._buffer.feed(data)


async def play(options: BotOptions) -> None:
    if options.table and not (options.table.isascii() and options.table.isdigit()):
        raise SetupError(f"A HexChess table is a lobby's number, not {options.table!r}.")
    pick = partial(
        choose_at_random if options.level() == RANDOM else choose, chance=options.chance()
    )
    async with connect(options) as connection:
        frames, played = Frames(connection), 0
        name = await _take_name(frames, options.name)
        while options.wants_more(played):
            if played and options.wait:
                # This tells the next tournament that the bot can play again.
                frames.send("Nam", name)
            seat = await _LobbySearch(frames, options).until_start()
            await _play_match(frames, options, seat, pick)
            played += 1


async def _take_name(frames: Frames, wanted: str) -> str:
    frames.send("Nam", wanted)
    while not (text := (await frames.next())[1]).startswith(wire.NAMED):
        if text.startswith(wire.NAME_TAKEN):
            frames.send("Nam", text.removeprefix(wire.NAME_TAKEN))
    return text.removeprefix(wire.NAMED)


class _LobbySearch:
    """This class joins the fullest lobby that has room, and keeps looking while it waits.

    It looks again because bots that chose at the same moment may have joined different lobbies.
    """

    def __init__(self, frames: Frames, options: BotOptions) -> None:
        self._frames = frames
        self._options = options
        self._lobby: int | None = None
        self._seat = 0
        self._headcounts: dict[int, int] = {}

    async def until_start(self) -> int:
        """Wait until a match starts, and return the bot's seat."""
        while True:
            self._look()
            try:
                async with asyncio.timeout(_POLL_INTERVAL_S):
                    while not self._handle_frame(*await self._frames.next()):
                        pass
            except TimeoutError:
                continue
            return self._seat

    def _look(self) -> None:
        if self._options.wait:
            return
        if not self._options.table:
            self._frames.send("Get", "#lobbies")
            self._frames.send("Bel", "")  # The answer to `Bel` marks the end of the list.
        elif self._lobby is None:
            self._frames.send("Lob", self._options.table)

    def _handle_frame(self, signature: str, text: str) -> bool:
        """Handle one frame, and return true if it starts the match."""
        if signature == "Bel":
            self._move_to_best()
        elif signature != "Txt":
            return signature == "Lob" and text.startswith("#")
        elif listed := _LOBBY.fullmatch(text):
            self._headcounts[int(listed[1])] = listed[2].count(", ") + 1 if listed[2] else 0
        elif text.startswith(wire.JOINED):
            self._lobby = int(text.removeprefix(wire.JOINED))
        elif text == wire.LOBBY_FULL:
            self._lobby = None
        elif text in _SEATS:
            self._seat = _SEATS[text]
        elif text == "Lobby doesn't exist!":
            raise SetupError(f"The server has no lobby {self._options.table}.")
        return False

    def _move_to_best(self) -> None:
        counts, self._headcounts = self._headcounts, {}
        if self._lobby is not None and counts.get(self._lobby, len(_SEATS)) == len(_SEATS):
            return  # The game in the bot's lobby is starting.
        with_room = [number for number, count in counts.items() if count < len(_SEATS)]
        best = max(with_room, key=lambda number: (counts[number], -number), default=None)
        if best is not None and best != self._lobby:
            if self._lobby is not None:
                self._frames.send("Lob", "L")
                self._lobby = None
            self._frames.send("Lob", str(best))


async def _play_match(frames: Frames, options: BotOptions, seat: int, pick: _Pick) -> None:
    board, is_due, moves_since_capture = "", seat == 0, 0
    while True:
        signature, text = await frames.next()
        # Between the rounds of a tournament, no `Ckm` follows this text.
        if signature == "Txt" and text in _ENDINGS:
            return
        if signature == "Ckm" and text in _TURNS:
            is_due = _TURNS[text] == seat
        if signature == "Fld":
            before, board = board, wire.read_board(text.partition(".")[2])
            is_quiet = board.count(EMPTY) == before.count(EMPTY)
            moves_since_capture = moves_since_capture + 1 if is_quiet else 0
        # The owner of the piece that a pawn was to capture can leave while the move is on its way.
        must_retry = (signature, text) == ("Lob", "*nothing to capture")
        if must_retry or (is_due and signature == "Fld"):
            is_due = False
            await options.think()
            move = pick(board, seat)
            if move is None or should_resign(board, seat, moves_since_capture):
                frames.send("Lob", "L")
            else:
                frames.send("Mov", "* {} {} {} {}".format(*PLACES[move[0]], *PLACES[move[1]]))
