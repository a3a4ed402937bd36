"""These messages pass between HexChess's protocol and its lobby service.

In this protocol a "lobby" is a numbered table for three players, and a "board" is the window in
which the original client shows a game. The messages of a running match are in `games.hexchess`.
"""

from games.messages import Event, Message, tagged
from shared._messages.common import Query


class HexChessCommand(Message, frozen=True, tag=tagged("hexchess")):
    pass


class TakeName(HexChessCommand, frozen=True):
    name: str


class Chat(HexChessCommand, frozen=True):
    text: str
    may_whisper: bool = True


class JoinLobby(HexChessCommand, frozen=True):
    number: int


class LeaveLobby(HexChessCommand, frozen=True):
    pass


class ListPlayers(HexChessCommand, frozen=True):
    pass


class ListLobbies(HexChessCommand, frozen=True):
    pass


class ListStatus(HexChessCommand, frozen=True):
    pass


class Quit(HexChessCommand, frozen=True):
    pass


class ListHighscores(Query, frozen=True, tag=tagged("hexchess")):
    pass


class HexChessEvent(Event, frozen=True, tag=tagged("hexchess")):
    pass


class Named(HexChessEvent, frozen=True):
    name: str


class Joined(HexChessEvent, frozen=True):
    lobby: str


class Headcount(HexChessEvent, frozen=True):
    players: int


class YourSeat(HexChessEvent, frozen=True):
    seat: int


class LineUp(HexChessEvent, frozen=True):
    """This event names a round's players, because a reused board still shows the old names."""

    round: int
    names: list[str]
    seat: int


class RoundPlayed(HexChessEvent, frozen=True):
    names: list[str]  # The names are in the order of seats. There are none after an abort.
    ranks: list[int]


class StayTuned(HexChessEvent, frozen=True):
    pass


class BoardReused(HexChessEvent, frozen=True):
    """A new game starts in the client's open board, which still shows the last game's turn."""


class BoardClosed(HexChessEvent, frozen=True):
    winner: int | None  # This seat won the last game on the board.


class YouLeftLobby(HexChessEvent, frozen=True):
    pass


class OtherLeftLobby(HexChessEvent, frozen=True):
    player: str


class PlayerList(HexChessEvent, frozen=True):
    names: list[str]


class LobbyList(HexChessEvent, frozen=True):
    # Each lobby has a list. None is a seat whose player left during a game.
    seats: list[list[str | None]]


class StatusList(HexChessEvent, frozen=True):
    ongoing: list[bool]  # This says for each lobby whether a game is running.


class HighscoreList(HexChessEvent, frozen=True):
    wins: list[tuple[str, int]]  # The player with the most wins comes first.
