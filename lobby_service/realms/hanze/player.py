from msgspec import Struct

from shared._storage.lobby_records import Visitor


class OpenChallenge(Struct, gc=False):
    number: int
    target: int
    game: str
    turn_seconds: int | None = None


class Player(Visitor, omit_defaults=True):
    """It is written twice a match, so defaults are left out, and can therefore never change."""

    subscription: str | None = None
    subscribed_as: int = 0  # how many subscriptions came before it
    challenge: OpenChallenge | None = None  # the one outgoing
