"""This module holds the state of an Okey match: where the tiles are, and how they move."""

from typing import Literal

from msgspec import Struct

from games.chance import Chance
from games.okey.messages import Source
from games.okey.tiles import ALL_TILES, HAND, Slot, Tile, is_joker, padded, tiles_on

SEATS = 4
REVISION = 2
"""New matches use this revision of the rules.

In revision 1, a player got `Dealt` and not `RackChanged` after the server had discarded a tile for
them.
"""


class OkeyOptions(Struct, gc=False):
    turn_seconds: float | None = None  # This time covers the draw and the discard together.
    move_limit: int | None = None  # The limit counts the discards of all players together.
    allow_cheat: bool = True
    # If this is true, a seat that is vacant at the end loses, even in a drawn game.
    leavers_last: bool = False
    revision: int = 1  # See `REVISION`.
    # This is added once to the clock, for people who must first find their table.
    arrival_seconds: float = 0


class Move(Struct, gc=False):
    """This is a move as all players saw it, without hidden information."""

    seat: int
    kind: Literal["draw_main", "draw_exchange", "discard"]
    tile: Slot  # This is None for a tile from the main stack.
    # This is true if the server made the move after a time-out.
    by_clock: bool = False


class Position(Struct, gc=False):
    options: OkeyOptions
    # The server arranges the racks itself. It stores a player's arrangement only when that
    # arrangement wins the match.
    racks: list[list[Slot]]
    main: list[Tile]  # The top tile is the last one, here and in `exchanges`.
    # A seat draws from its own exchange stack, and discards onto that of the next seat.
    exchanges: list[list[Tile]]
    to_move: int
    vacant: list[bool]
    draws: int = 0
    discards: int = 0
    last_drawn: Slot = None
    last_move: Move | None = None
    cheated: bool = False
    over: bool = False
    winner: int | None = None
    # These seats have cheated. Older stored matches can have `cheated` set and this list empty.
    cheaters: list[int] = []
    arriving: list[int] = []  # These seats may still get `arrival_seconds`.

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
        """Discard the tile, and pass the turn.

        If `tile` is a joker in a colour that the rack lacks, another joker is discarded instead.
        """
        seat, rack = self.to_move, self.racks[self.to_move]
        if tile not in rack:
            tile = next(filter(is_joker, tiles_on(rack)))
        rack[rack.index(tile)] = None
        self.to_move = (seat + 1) % SEATS
        self.exchanges[self.to_move].append(tile)
        self.last_move = Move(seat, "discard", tile, by_clock)
        self.discards += 1


def deal(chance: Chance) -> tuple[list[list[Tile]], list[Tile]]:
    """Return the hand of each seat, and the main stack. The first player has one tile more."""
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
