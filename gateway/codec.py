"""This module defines the interface that each protocol offers to the gateway."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from gateway.framing import Framer
from gateway.redaction import first_word_only
from shared._messages.common import Event, Message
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
