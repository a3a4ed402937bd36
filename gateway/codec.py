"""What the gateway needs from a protocol."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from gateway.framing import Framer
from gateway.redaction import first_word_only
from shared._messages.common import Event, Message
from shared._settings.models import Settings


@dataclass(frozen=True, slots=True)
class Pacing:
    """For protocols whose clients need more than bytes in order."""

    line_gap_s: float = 0  # each line is written alone, at least this long after the last
    ping: bytes = b""  # sent on connect, and then regularly
    ping_interval_s: float = 1
    idle_timeout_s: float | None = None  # a client that sends no frame for this long is closed
    # How those lines begin that other clients can cause at will; `gateway.pacer` bounds them.
    chat: tuple[bytes, ...] = ()  # may be overtaken, and in a flood left out
    updates: tuple[bytes, ...] = ()  # in a flood, one replaces an older one that begins alike


class Codec(ABC):
    """There is one per port, shared by its connections, so it remembers nothing about them."""

    greeting = b""
    pacing: Pacing | None = None

    def __init__(self, settings: Settings, variant: str) -> None:
        """`variant` is the port's name in the realm's `ports()`."""
        self.variant = variant

    @abstractmethod
    def framer(self) -> Framer: ...

    @abstractmethod
    def parse(self, frame: str) -> Message | bytes | None:
        """A command for the services, or the whole answer, or None to ignore the frame.

        An `Action` goes to the sender's match, anything else to the lobby. Raise `Refusal` for
        a bad frame even where the wire has no reply: the student is shown the reason.
        """

    @abstractmethod
    def render(self, event: Event) -> bytes:
        """Whole lines or frames; empty for an event that this protocol does not show."""

    def redact(self, frame: str) -> str:
        """A refused frame as anyone may read it; see `gateway.redaction`."""
        return first_word_only(frame, ())

    def match_lost(self) -> bytes:
        """Last words to a player whose match was lost with Redis's data."""
        return b""
