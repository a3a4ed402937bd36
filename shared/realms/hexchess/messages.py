"""Between HexChess's protocol and its lobby. What happens in a match is in `games.hexchess`."""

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
    """A board that is used again keeps the names of its first game."""

    round: int
    names: list[str]
    seat: int


class RoundPlayed(HexChessEvent, frozen=True):
    names: list[str]  # by seat; none after an abort
    ranks: list[int]


class StayTuned(HexChessEvent, frozen=True):
    pass


class BoardReused(HexChessEvent, frozen=True):
    """It still says whose turn it was when its last game ended."""


class BoardClosed(HexChessEvent, frozen=True):
    winner: int | None  # the seat that won its last game


class YouLeftLobby(HexChessEvent, frozen=True):
    pass


class OtherLeftLobby(HexChessEvent, frozen=True):
    player: str


class PlayerList(HexChessEvent, frozen=True):
    names: list[str]


class LobbyList(HexChessEvent, frozen=True):
    seats: list[list[str | None]]  # by lobby; None for a seat abandoned in a game


class StatusList(HexChessEvent, frozen=True):
    ongoing: list[bool]  # by lobby


class HighscoreList(HexChessEvent, frozen=True):
    wins: list[tuple[str, int]]  # best first
