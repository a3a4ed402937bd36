"""These messages pass between Hanze's protocol and its lobby.

The messages of a running match are in `games.duel`.
"""

from games.messages import Event, Message, Refused, tagged


class HanzeCommand(Message, frozen=True, tag=tagged("hanze")):
    pass


class Login(HanzeCommand, frozen=True):
    name: str
    valid: bool


class Logout(HanzeCommand, frozen=True):
    pass


class ListPlayers(HanzeCommand, frozen=True):
    pass


class Subscribe(HanzeCommand, frozen=True):
    game: str


class Unsubscribe(HanzeCommand, frozen=True):
    pass


class Challenge(HanzeCommand, frozen=True):
    player: str
    game: str | None  # This is None if `typed_game` names no game of ours.
    typed_game: str
    turn_seconds: int | None = None


class Accept(HanzeCommand, frozen=True):
    number: int


class CancelChallenge(HanzeCommand, frozen=True):
    pass


class Chat(HanzeCommand, frozen=True):
    text: str
    target: str | None = None


class Malformed(HanzeCommand, frozen=True):
    """A command had bad arguments. The lobby refuses it, since "not logged in" comes first."""

    refused: Refused
    is_challenge: bool = False


class HanzeEvent(Event, frozen=True, tag=tagged("hanze")):
    pass


class PlayerList(HanzeEvent, frozen=True):
    names: list[str]


class Challenged(HanzeEvent, frozen=True):
    challenger: str
    number: int
    title: str
    turn_seconds: int | None = None


class ChallengeCancelled(HanzeEvent, frozen=True):
    number: int
