"""This module is the Okey bot's client, which finds a free seat, gets ready and plays."""

import asyncio
import random
from collections import Counter

from bots.client import BotOptions, Wire, connect
from bots.okey.tactics import choose_discard, wants
from games.okey import RULES
from games.okey.messages import Discard, Draw
from games.okey.position import SEATS, OkeyOptions, Position
from games.okey.tiles import HAND, Tile, padded, tiles_on
from shared._games.levels import RANDOM
from shared.errors import SetupError
from shared.realms.okey.tokens import decode, encode

# The bot takes at most this many tiles from the exchange stack in one game. A game ends without a
# winner only when the main stack runs out, so it could otherwise go on for ever.
_MOST_TAKES = 40
_HEARTBEAT_S = 3


async def play(options: BotOptions) -> None:
    lobby, level = _first_lobby(options), options.level()
    async with connect(options) as wire:
        player = _Player(wire, options, lobby, level)
        heartbeat = asyncio.create_task(player.keep_alive())
        try:
            await player.run()
        finally:
            heartbeat.cancel()


def _first_lobby(options: BotOptions) -> int:
    try:
        number = int(options.table or options.index // SEATS + 1)
    except ValueError:
        number = None
    if number is None or not -(2**31) <= number < 2**31:
        raise SetupError(f"An Okey lobby is a number that fits 32 bits, not {options.table!r}.")
    return number


class _Game:
    """This class holds what the bot knows of one game.

    The hand changes only when the server confirms a move, because the server may move for the bot
    first when its time runs out.
    """

    def __init__(self) -> None:
        self.seat = 0
        self.hand: list[Tile] = []
        self.on_turn = False
        self.tops = [""] * SEATS
        self.to_move: int | None = None
        # These tiles were discarded, and the bot did not take them.
        self.gone: Counter[Tile] = Counter()
        self.takes = 0

    def see_rack(self, rack: list[str], seat: int) -> None:
        self.seat, self.hand = seat, tiles_on(rack)
        self.on_turn = len(self.hand) > HAND

    def see_stacks(self, tops: list[str], to_move: int) -> None:
        if to_move != self.to_move and tops[to_move]:
            self.gone[tops[to_move]] += 1
        self.tops, self.to_move = tops, to_move
        self.on_turn = bool(self.hand) and to_move == self.seat

    def next_request(self) -> list[str]:
        if len(self.hand) > HAND:
            tile, rack = choose_discard(self.hand, self.gone)
            return ["PUTT", tile, encode(rack)]
        offered = self.tops[self.seat]
        others = self.gone - Counter([offered])
        if offered and self.takes < _MOST_TAKES and wants(self.hand, offered, others):
            self.gone, self.takes = others, self.takes + 1
            return ["DRAW", "e"]
        return ["DRAW", "m"]

    def random_request(self, chance: random.Random) -> list[str]:
        racks = [padded(self.hand if seat == self.seat else []) for seat in range(SEATS)]
        exchanges = [[top] if top else [] for top in self.tops]
        seen = Position(OkeyOptions(), racks, [], exchanges, self.seat, [False] * SEATS)
        match chance.choice(RULES.legal_actions(seen, self.seat)):
            case Discard(str(tile), rack):
                return ["PUTT", tile, encode(rack)]
            case Draw("exchange"):
                return ["DRAW", "e"]
        return ["DRAW", "m"]


class _Player:
    def __init__(self, wire: Wire, options: BotOptions, lobby: int, level: str) -> None:
        self._wire = wire
        self._options = options
        self._lobby = lobby
        self._level = level
        self._chance = options.chance()
        self._game = _Game()
        self._request: list[str] = []  # This is the move that the server has not answered yet.
        self._played = 0

    async def run(self) -> None:
        self._send("LOGI", self._options.name)
        if not self._options.wait:
            self._send("JLOB", str(self._lobby))
        while self._options.wants_more(self._played):
            await self._handle_message(decode(await self._wire.line()))
            if self._game.on_turn and not self._request:
                await self._options.think()
                self._request = self._choose()
                self._send(*self._request)
        self._send("LOGO")
        while await self._wire.line() != "+LOGO":
            pass

    async def keep_alive(self) -> None:
        """Send pings regularly, because the bot answers none of the server's while it thinks."""
        while True:
            await asyncio.sleep(_HEARTBEAT_S)
            self._send("PING")

    def _choose(self) -> list[str]:
        game = self._game
        return game.random_request(self._chance) if self._level == RANDOM else game.next_request()

    async def _handle_message(self, tokens: list[str]) -> None:
        game = self._game
        match tokens:
            case ["PING", *_]:
                self._send("+PING")
            case ["STAT" | "+RSTA", tops, to_move, *_]:
                game.see_stacks(decode(tops), int(to_move))
            case ["STRT", rack, seat, *_]:
                game.see_rack(decode(rack), int(seat))
            # The bot's time ran out, and the server has discarded for it.
            case ["+WINC", rack, *_]:
                game.see_rack(decode(rack), game.seat)
            case ["+DRAW", "", *_] | ["+PUTT", "f", *_]:
                self._request, game.on_turn = [], False
                self._send("RSTA")
            case ["+DRAW", tile, *_]:
                game.hand.append(tile)
                self._request = []
            case ["+PUTT", "t", *_]:
                if game.hand:  # After a win the game is over already, and the hand is empty.
                    game.hand.remove(self._request[1])
                self._request, game.on_turn = [], False
            case ["PWIN" | "EMPT", *_]:
                self._game, self._played = _Game(), self._played + 1
                if self._options.wants_more(self._played) and not self._options.wait:
                    self._send("REDY")
            case ["+JLOB", "t", *_] if not self._options.wait:
                self._send("REDY")
            case ["+JLOB", "f", *_]:
                await self._try_another_seat()

    async def _try_another_seat(self) -> None:
        if self._options.table:
            await asyncio.sleep(1)
        else:
            self._lobby += 1
        self._send("JLOB", str(self._lobby))

    def _send(self, *tokens: str) -> None:
        self._wire.send(encode(tokens), end="\r\n")
