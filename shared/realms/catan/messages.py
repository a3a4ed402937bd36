"""These messages pass between Catan's protocol and its lobby.

The messages of a running match are in `games.catan`.
"""

from games.messages import Event, Message, tagged

MAX_NAME_CHARACTERS = 64


class CatanCommand(Message, frozen=True, tag=tagged("catan")):
    pass


class Hello(CatanCommand, frozen=True):
    dialect: str
    is_bot: bool


class Choose(CatanCommand, frozen=True):
    name: str
    colour: str


class Ready(CatanCommand, frozen=True):
    pass


class Chat(CatanCommand, frozen=True):
    text: str


class AcknowledgeReady(CatanCommand, frozen=True):
    """The lobby sends this to itself, to answer `Ready` after the match's first events."""


class Welcomed(Event, frozen=True, tag=tagged("catan")):
    player: int
