"""Where the tiles are, and how they move."""

from typing import Literal

from msgspec import Struct

from games.chance import Chance
from games.okey.messages import Source
from games.okey.tiles import ALL_TILES, HAND, Slot, Tile, is_joker, padded, tiles_on

SEATS = 4
REVISION = 2
"""What new matches are played by. In 1, a rack that the clock had changed was dealt again."""


class OkeyOptions(Struct, gc=False):
    turn_seconds: float | None = None  # for the draw and the discard together
    move_limit: int | None = None  # discards, by all players
    allow_cheat: bool = True
    leavers_last: bool = False  # a seat that is vacant at the end loses, also in a drawn game
    revision: int = 1  # see `REVISION`
    arrival_seconds: float = 0  # added once to the clock, for people who must find their table


class Move(Struct, gc=False):
    """As everyone at the table saw it."""

    seat: int
    kind: Literal["draw_main", "draw_exchange", "discard"]
    tile: Slot  # None for a tile from the main stack
    by_clock: bool = False


class Position(Struct, gc=False):
    options: OkeyOptions
    racks: list[list[Slot]]  # our own layout; a player's is kept only when it wins
    main: list[Tile]  # the top is last, here and in `exchanges`
    exchanges: list[list[Tile]]  # a seat draws from its own, and discards onto the next
    to_move: int
    vacant: list[bool]
    draws: int = 0
    discards: int = 0
    last_drawn: Slot = None
    last_move: Move | None = None
    cheated: bool = False
    over: bool = False
    winner: int | None = None
    cheaters: list[int] = []  # seats; `cheated` without any is from before they were kept
    arriving: list[int] = []  # the seats that may still claim `arrival_seconds`

    @property
    def round(self) -> int:
        return self.draws // SEATS + 1

    @property
    def must_discard(self) -> bool:
        return len(self.hand(self.to_move)) > HAND

    def hand(self, seat: int) -> list[Tile]:
        return tiles_on(self.racks[seat])

    def tops(self) -> list[Slot]:
        return [stack[-1] if stack else None for stack in self.exchanges]

    def draw(self, source: Source) -> Tile:
        seat, rack = self.to_move, self.racks[self.to_move]
        if source == "main":
            tile = self.main.pop()
            self.last_move = Move(seat, "draw_main", None)
        else:
            tile = self.exchanges[seat].pop()
            self.last_move = Move(seat, "draw_exchange", tile)
        rack[rack.index(None)] = self.last_drawn = tile
        self.draws += 1
        return tile

    def discard(self, tile: Tile, *, by_clock: bool = False) -> None:
        """A joker that is not held in that colour stands for one that is held."""
        seat, rack = self.to_move, self.racks[self.to_move]
        if tile not in rack:
            tile = next(filter(is_joker, tiles_on(rack)))
        rack[rack.index(tile)] = None
        self.to_move = (seat + 1) % SEATS
        self.exchanges[self.to_move].append(tile)
        self.last_move = Move(seat, "discard", tile, by_clock)
        self.discards += 1


def deal(chance: Chance) -> tuple[list[list[Tile]], list[Tile]]:
    """The hands by seat, of which the starter's has one tile more, and the main stack."""
    tiles = list(ALL_TILES)
    chance.shuffle(tiles)
    starter = chance.below(SEATS)
    hands = [[tiles.pop() for _ in range(HAND + (seat == starter))] for seat in range(SEATS)]
    return hands, tiles


def opening(options: OkeyOptions, chance: Chance) -> Position:
    hands, main = deal(chance)
    return Position(
        options,
        racks=[padded(hand) for hand in hands],
        main=main,
        exchanges=[[] for _ in hands],
        to_move=max(range(SEATS), key=lambda seat: len(hands[seat])),
        vacant=[False] * SEATS,
        arriving=list(range(SEATS)) if options.arrival_seconds else [],
    )
