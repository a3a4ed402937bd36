"""What the bench knows of each protocol. Every package here offers a `HOST` for its realm."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from games.contract import Rules
from games.messages import Event, Message
from shared._plugins.discovery import collect


class ProtocolAdapter:
    """As it is, it serves a protocol of lines whose clients are seated without asking."""

    naming: ClassVar[str] = "A client takes a name before it can be given a match."
    odd_names: ClassVar[tuple[str, ...]] = ("Zoë", "{name}2")
    """Legal, and apt to confuse. `{name}` is the program's own."""
    keep_alives: ClassVar[tuple[str, ...]] = ()  # left out of the last lines on the wire
    has_lines: ClassVar[bool] = True
    resignation: ClassVar[Message | None] = None  # it leaves a match, and keeps the connection

    def __init__(self, rules: Rules[Any, Any]) -> None:
        self.rules = rules
        self.is_challenge_open = False

    def messages_in(self, text: str) -> list[str]:
        return [line for line in re.split(r"\r\n?|\n", text) if line]

    def asks_for_match(self, command: Message) -> bool:
        return False

    def answer(self, command: Message) -> Sequence[Event] | None:
        """For a request that the lobby would refuse only because the bench does the seating."""
        return None

    def challenge(self, challenger: str) -> Event | None:
        """Where clients can be challenged. It is open until `answer` has seen it accepted."""
        return None

    def withdraw_challenge(self) -> Sequence[Event]:
        return ()

    def name_wanted(self, command: Message) -> str | None:
        """Where a name that is taken would be refused."""
        return None

    def make_way(self, programs: Sequence[Any], bots: Sequence[Any]) -> None:
        """Changes built-in bots' visitors, so that seating takes nothing away from a program's."""


def protocol_adapter_of(realm: str, rules: Rules[Any, Any]) -> ProtocolAdapter:
    kind: type[ProtocolAdapter] = collect(__name__, "PROTOCOL_ADAPTER").get(realm, ProtocolAdapter)
    return kind(rules)
