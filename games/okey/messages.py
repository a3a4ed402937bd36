"""What an Okey player can do, and what the table is told."""

from typing import Literal

from games.messages import Action, Event, tagged
from games.okey.tiles import Slot, Tile

Source = Literal["main", "exchange"]


class OkeyAction(Action, frozen=True, tag=tagged("okey")):
    pass


class Draw(OkeyAction, frozen=True):
    source: Source | None  # None if the player named neither; whose turn it is comes first


class Discard(OkeyAction, frozen=True):
    tile: Slot
    rack: list[Slot]  # the tiles kept, in the player's layout


class Cheat(OkeyAction, frozen=True):
    pass


class AskStacks(OkeyAction, frozen=True):
    pass


class OkeyEvent(Event, frozen=True, tag=tagged("okey")):
    pass


class Dealt(OkeyEvent, frozen=True):
    """Also to a player who takes a seat over."""

    rack: list[Slot]
    seat: int


class RackChanged(OkeyEvent, frozen=True):
    """The clock has discarded one of its tiles."""

    rack: list[Slot]


class Drew(OkeyEvent, frozen=True):
    tile: Slot  # None if the main stack was empty


class Discarded(OkeyEvent, frozen=True):
    won: bool


class Cheated(OkeyEvent, frozen=True):
    rack: list[Slot]


class Stacks(OkeyEvent, frozen=True):
    tops: list[Tile | None]  # by seat
    to_move: int
    asked: bool = False


class Won(OkeyEvent, frozen=True):
    player: str


class NobodyWon(OkeyEvent, frozen=True):
    pass
