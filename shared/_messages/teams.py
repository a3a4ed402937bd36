"""These messages let the lobby decide who may use a team's name. None of them holds a key."""

from msgspec import Struct

from games.messages import Event, Message


class Team(Struct, frozen=True, gc=False):
    name: str
    key_hash: str


class SetTeams(Message, frozen=True):
    """The API sends every lobby the whole list of teams whenever that list has changed."""

    teams: list[Team]


class TeamLogin(Message, frozen=True):
    """A client has asked for a team's name. The gateway has taken the key out of its command."""

    command: bytes  # This is the realm's own command, encoded, with the name and without the key.
    name: str
    key_hash: str  # This is empty if the client typed no key.


class OwnBotLogin(Message, frozen=True):
    """One of the server's own bots asks for a name. It may have one even if guests are refused."""

    command: bytes


class PlaysAsTeam(Event, frozen=True):
    """The lobby tells the gateway which team a connection plays for. The client is sent nothing."""

    name: str  # This is empty when the connection has taken a name that is not a team's.
