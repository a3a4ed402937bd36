"""This module defines the actions and events of an Okey match."""

from typing import Literal

from games.messages import Action, Event, tagged
from games.okey.tiles import Slot, Tile

Source = Literal["main", "exchange"]


class OkeyAction(Action, frozen=True, tag=tagged("okey")):
    pass


class Draw(OkeyAction, frozen=True):
    # This is None if the player named neither stack. The rules refuse that only after they have
    # checked whose turn it is.
    source: Source | None


class Discard(OkeyAction, frozen=True):
    tile: Slot
    rack: list[Slot]  # These are the tiles that the player keeps, as the player has arranged them.


class Cheat(OkeyAction, frozen=True):
    pass


class AskStacks(OkeyAction, frozen=True):
    pass


class OkeyEvent(Event, frozen=True, tag=tagged("okey")):
    pass


class Dealt(OkeyEvent, frozen=True):
    """This event gives a player their rack, at the start or when they take a vacant seat."""

    rack: list[Slot]
    seat: int


class RackChanged(OkeyEvent, frozen=True):
    """This event gives a player their rack after the server discarded a tile on a time-out."""

    rack: list[Slot]


class Drew(OkeyEvent, frozen=True):
    tile: Slot  # This is None if the main stack was empty.


class Discarded(OkeyEvent, frozen=True):
    won: bool


class Cheated(OkeyEvent, frozen=True):
    rack: list[Slot]


class Stacks(OkeyEvent, frozen=True):
    tops: list[Tile | None]  # This holds the top tile of each seat's exchange stack, in seat order.
    to_move: int
    asked: bool = False


class Won(OkeyEvent, frozen=True):
    player: str


class NobodyWon(OkeyEvent, frozen=True):
    pass
