"""The base of everything that is sent between services, and what all games say alike.

A message is stored under its tag and its field names. Once released, neither may change, and a
new field needs a default.
"""

from collections.abc import Callable
from typing import ClassVar

from msgspec import Struct


def tagged(namespace: str) -> Callable[[str], str]:
    """Tags a family of messages as `namespace.ClassName`, so that families can reuse names."""
    return lambda name: f"{namespace}.{name}"


class Message(Struct, frozen=True, gc=False, tag=True):
    """Subclasses that have no subclass of their own can travel in streams."""


class Action(Message, frozen=True):
    """What a seated player asks of the rules. The gateway sends it straight to the match."""


class Event(Message, frozen=True):
    """What a client is told. Its protocol turns it into bytes."""

    droppable: ClassVar[bool] = False
    """Others can cause it at will, and play needs none: a client that reads slowly goes without."""


class Accepted(Event, frozen=True):
    """A plain acknowledgement."""


class Refused(Event, frozen=True):
    """The protocol picks its wire text by `code` and `detail`; people read `reason`."""

    code: str
    reason: str
    detail: str = ""


class Refusal(Exception):
    """Raised before anything has changed. The sender is told `event`."""

    def __init__(self, code: str, reason: str, detail: str = "") -> None:
        super().__init__(reason)
        self.event = Refused(code, reason, detail)
