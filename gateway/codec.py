"""This module defines the interface that each protocol offers to the gateway."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, cast

from msgspec.structs import replace

from gateway.framing import Framer
from gateway.redaction import first_word_only
from shared._messages.common import Event, Message, Said
from shared._settings.models import Settings


@dataclass(frozen=True, slots=True)
class Pacing:
    """These are the timing rules of a protocol whose clients need pauses between lines or pings."""

    # Each line is written alone, and at least this long after the line before it.
    line_gap_s: float = 0
    ping: bytes = b""  # This is sent when a client connects, and then at regular intervals.
    ping_interval_s: float = 1
    # A client that sends no frame for this long is disconnected.
    idle_timeout_s: float | None = None
    # The next two fields hold the prefixes of lines that other clients can cause as often as they
    # like. `gateway.pacer` limits how many of those lines wait.
    # Other lines may overtake a chat line, and chat lines are dropped in a flood.
    chat: tuple[bytes, ...] = ()
    # In a flood, an update replaces an older line that has the same prefix.
    updates: tuple[bytes, ...] = ()


class Codec(ABC):
    """A codec turns one protocol's frames into commands, and events into bytes.

    All connections of a port share one codec, so it must remember nothing about a connection.
    """

    greeting = b""
    pacing: Pacing | None = None
    naming_command: ClassVar[type[Message] | None] = None
    """A client takes a name with this command, which has a field `name`. Teams need this."""
    name_fields: ClassVar[Mapping[type[Event], tuple[str, ...]]] = {}
    """These fields of events hold players' names, either directly or in lists and tuples."""
    _ping_answer: ClassVar[bytes] = b""
    """`parse` answers a client's ping with these bytes. A team's traffic leaves both out."""

    def __init__(self, settings: Settings, variant: str) -> None:
        """Create the codec for the port that has the name `variant` in its realm's `ports()`."""
        self.variant = variant

    @abstractmethod
    def framer(self) -> Framer: ...

    @abstractmethod
    def parse(self, frame: str) -> Message | bytes | None:
        """Return a command for the services, the bytes of an answer, or None to ignore the frame.

        An `Action` goes to the sender's match, and any other command goes to the lobby. Raise
        `Refusal` for a bad frame even if the protocol has no error reply, because the student is
        shown the reason.
        """

    @abstractmethod
    def render(self, event: Event) -> bytes:
        """Return the event as whole lines or frames, or no bytes if the protocol omits it."""

    def redact(self, frame: str) -> str:
        """Return a refused frame without its private parts, as `gateway.redaction` explains."""
        return first_word_only(frame, ())

    def match_lost(self) -> bytes:
        """Return the last message for a player whose match ended because Redis lost its data."""
        return b""

    # The gateway calls the following methods only on a server that has teams.

    def name_wanted_by(self, command: Message) -> str | None:
        """Return the name that this command asks for, or None if it is another kind of command."""
        return cast(Any, command).name if type(command) is self.naming_command else None

    def with_name(self, command: Message, name: str) -> Message:
        """Return a copy of a command that asks for a name, asking for this name instead."""
        return replace(command, name=name)

    def rename_in(self, event: Event, old: str, new: str) -> Event:
        """Return a copy of the event in which the player called `old` is called `new`."""
        fields = self.name_fields.get(type(event), ())
        return replace(event, **{name: _renamed(getattr(event, name), old, new) for name in fields})

    def without_passwords(self, frame: str) -> str:
        """Return a client's frame as it may be stored for that client's own team to read."""
        return frame

    def split_output(self, text: str) -> list[str]:
        """Split what the server has written into lines or frames, without their line ends."""
        return [line.removesuffix("\r") for line in text.split("\n") if line]


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_renamed(item, old, new) for item in value)
    if isinstance(value, Said):
        sender, target = _renamed((value.sender, value.target), old, new)
        return replace(value, sender=sender, target=target)
    return new if value == old else value
