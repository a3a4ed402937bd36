"""This module defines the action and the events of a RoboRally race."""

from games.messages import Action, Event, Refusal, tagged
from games.roborally.board import Position
from games.roborally.scenario import Scenario

CHOICES = (
    "ANNOUNCE_POWER_DOWN",
    "PROGRAMMING",
    "REMAIN_POWERED_DOWN",
    "SPAWN_DIRECTION",
    "SPAWN_TILE",
)
Option = bool | int | str | Position  # An option is yes or no, a card, a direction or a tile.


class Answer(Action, frozen=True, tag="race.Answer"):
    choice: str  # This is the name of the choice as the client typed it.
    indices: tuple[int, ...]

    def refusal(self) -> Refusal:
        """Return the refusal for this answer when no such question is open."""
        choice = self.choice.upper()
        if choice not in CHOICES:
            return Refusal("unknown_choice", f"the choices are {', '.join(CHOICES)}", self.choice)
        reason = f"no {choice} is open for you: it is settled already, or was never asked"
        return Refusal("not_waiting_for_this_choice", reason, choice)


class RaceEvent(Event, frozen=True, tag=tagged("race")):
    pass


class Started(RaceEvent, frozen=True):
    game: str
    players: tuple[str, ...]
    scenario: Scenario


class Asked(RaceEvent, frozen=True):
    choice: str
    picks: int  # The player must choose this many of the options.
    options: tuple[Option, ...]


class OtherAsked(RaceEvent, frozen=True):
    """This event tells the other players that `player` has been asked to choose."""

    player: str
    choice: str
    picks: int = 0
    options: tuple[Option, ...] | None = None  # This is None for a hand of cards, which is secret.


class Chosen(RaceEvent, frozen=True):
    player: str
    choice: str
    options: tuple[Option, ...]


class TimedOut(RaceEvent, frozen=True):
    player: str
    choice: str


class NewTurn(RaceEvent, frozen=True):
    number: int


class Executing(RaceEvent, frozen=True):
    """This event says that the robots start to run their programs."""


class NewPhase(RaceEvent, frozen=True):
    number: int


class CardPlayed(RaceEvent, frozen=True):
    player: str
    card: int


class Effect(RaceEvent, frozen=True, omit_defaults=True):
    """This event says what happened to a robot: for example, it moved or was damaged."""

    kind: str
    player: str
    detail: str = ""


class Status(RaceEvent, frozen=True):
    player: str
    lives: int
    health: int
    checkpoints: int
    archive: Position  # A destroyed robot comes back at this tile.
    position: Position | None
    facing: str | None
    announced: bool  # This is true if the player has announced a power-down.
    powered_down: bool


class Eliminated(RaceEvent, frozen=True):
    player: str


class Arrived(RaceEvent, frozen=True):
    """This event says that the player's robot has reached the last checkpoint."""

    player: str


class Left(RaceEvent, frozen=True):
    player: str


class Over(RaceEvent, frozen=True):
    ranking: tuple[str, ...]
