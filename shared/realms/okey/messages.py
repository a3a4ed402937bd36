"""These messages pass between Okey's protocol and its lobby.

The messages of a running match are in `games.okey.messages`.
"""

from typing import Literal

from games.messages import Event, Message, tagged
from shared._messages.common import Query, Scope

Listing = Literal["open", "running", "finished"]


class LobbyCommand(Message, frozen=True, tag=tagged("okey")):
    pass


class TakeName(LobbyCommand, frozen=True):
    name: str  # This is the name as the client typed it.
    is_login: bool


class Logout(LobbyCommand, frozen=True):
    pass


class ListPlayers(LobbyCommand, frozen=True):
    pass


class ListSeats(LobbyCommand, frozen=True):
    pass


class ListTables(LobbyCommand, frozen=True):
    listing: Listing


class JoinTable(LobbyCommand, frozen=True):
    number: int


class LeaveTable(LobbyCommand, frozen=True):
    pass


class AskNames(LobbyCommand, frozen=True):
    pass


class Ready(LobbyCommand, frozen=True):
    pass


class Chat(LobbyCommand, frozen=True):
    scope: Scope
    text: str
    target: str = ""


class SeatTakenOver(LobbyCommand, frozen=True):
    """A match sends this back to the lobby after it has sent the new player's tiles."""


class SeatGivenUp(LobbyCommand, frozen=True):
    """A match sends this back to the lobby when it will send nothing more to a player who left."""


class ListHighscores(Query, frozen=True, tag=tagged("okey")):
    pass


class LobbyEvent(Event, frozen=True, tag=tagged("okey")):
    pass


class NameTaken(LobbyEvent, frozen=True):
    name: str
    is_login: bool


class LoggedOut(LobbyEvent, frozen=True):
    pass


class PlayerList(LobbyEvent, frozen=True):
    names: list[str]


class SeatList(LobbyEvent, frozen=True):
    tables: list[tuple[str, list[str]]]  # Each table has its number and its players' names.


class TableList(LobbyEvent, frozen=True):
    listing: Listing
    tables: list[tuple[str, int, str]]  # Each table has its number, player count and winner.


class Seated(LobbyEvent, frozen=True):
    table: str
    created: bool


class Unseated(LobbyEvent, frozen=True):
    pass


class PlayerJoined(LobbyEvent, frozen=True):
    name: str


class PlayerLeft(LobbyEvent, frozen=True):
    name: str


class Names(LobbyEvent, frozen=True):
    names: list[str]  # Each seat has a name, which is empty if the seat is free.
    asked: bool = False


class ReadyNoted(LobbyEvent, frozen=True):
    pass


class Highscores(LobbyEvent, frozen=True):
    entries: list[tuple[str, str, int]]  # An entry is a name, a local date and time, and a round.
