"""This module defines the records that the Hanze lobby stores about a player."""

from msgspec import Struct

from shared._storage.lobby_records import Visitor


class OpenChallenge(Struct, gc=False):
    number: int
    # This is the connection of the player who is challenged.
    target: int
    game: str
    turn_seconds: int | None = None


class Player(Visitor, omit_defaults=True):
    """This is the Hanze lobby's record of a connection.

    The record is written twice per match, so fields that have their default value are left out to
    keep it small. For that reason the defaults must never change.
    """

    # This is the game for which the player waits for an opponent.
    subscription: str | None = None
    subscribed_as: int = 0  # This is the number of subscriptions that came before this one.
    challenge: OpenChallenge | None = None  # This is the challenge that the player has sent.
