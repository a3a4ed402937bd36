"""This module has the base classes of all messages, and the events that all games share.

A message is stored under its tag and its field names. Once released, neither may change, and a new
field needs a default.
"""

from collections.abc import Callable
from typing import ClassVar

from msgspec import Struct


def tagged(namespace: str) -> Callable[[str], str]:
    """Return a function that tags classes as `namespace.ClassName`, so names can be reused."""
    return lambda name: f"{namespace}.{name}"


class Message(Struct, frozen=True, gc=False, tag=True):
    """Services send each other messages. Only a class without subclasses can be sent."""


class Action(Message, frozen=True):
    """An action is a player's request to the rules. The gateway sends it to the match."""


class Event(Message, frozen=True):
    """An event is a message for a client. The client's protocol turns it into bytes."""

    droppable: ClassVar[bool] = False
    """If this is true, a client that reads too slowly is not sent the event.

    This is for events that other clients can cause as often as they like, and that are not needed
    to play.
    """


class Accepted(Event, frozen=True):
    """This event tells a client that its command was accepted."""


class Refused(Event, frozen=True):
    """This event tells a client that its command was refused.

    The protocol chooses its text from `code` and `detail`. `reason` is an explanation for people.
    """

    code: str
    reason: str
    detail: str = ""


class Refusal(Exception):
    """Raise this to refuse a command before anything has changed. The sender is sent `event`."""

    def __init__(self, code: str, reason: str, detail: str = "") -> None:
        super().__init__(reason)
        self.event = Refused(code, reason, detail)
