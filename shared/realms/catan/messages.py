"""Between Catan's protocol and its lobby. What happens in a match is in `games.catan`."""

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
    """The lobby's note to itself, which comes back behind the events that start the match."""


class Welcomed(Event, frozen=True, tag=tagged("catan")):
    player: int
