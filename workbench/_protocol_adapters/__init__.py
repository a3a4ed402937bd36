"""A protocol adapter tells the workbench what it must know about one protocol.

Every package here is named after a protocol, and offers its `PROTOCOL_ADAPTER`.
"""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from games.contract import Rules
from games.messages import Event, Message
from shared._plugins.discovery import collect


class ProtocolAdapter:
    """This base class suits a protocol of text lines whose clients do not ask for matches."""

    # This advice is shown if a client connects but does not log in.
    naming: ClassVar[str] = "A client takes a name before it can be given a match."
    odd_names: ClassVar[tuple[str, ...]] = ("Zoë", "{name}2")
    """These names are legal, but may confuse a client. `{name}` is the program's own name."""
    # A report of the last lines that were sent leaves these messages out.
    keep_alives: ClassVar[tuple[str, ...]] = ()
    has_lines: ClassVar[bool] = True
    # With this message a player leaves a match, but keeps the connection.
    resignation: ClassVar[Message | None] = None

    def __init__(self, rules: Rules[Any, Any]) -> None:
        self.rules = rules
        self.is_challenge_open = False

    def messages_in(self, text: str) -> list[str]:
        return [line for line in re.split(r"\r\n?|\n", text) if line]

    def asks_for_match(self, command: Message) -> bool:
        return False

    def answer(self, command: Message) -> Sequence[Event] | None:
        """Return our own answer to a request, or None to let the lobby answer.

        This is for requests that the lobby would refuse only because the workbench seats the
        players.
        """
        return None

    def challenge(self, challenger: str) -> Event | None:
        """Return an event that challenges a client, or None if the protocol has no challenges.

        The challenge stays open until `answer` has seen the client accept it.
        """
        return None

    def withdraw_challenge(self) -> Sequence[Event]:
        return ()

    def name_wanted(self, command: Message) -> str | None:
        """Return the name that this command asks for, if a taken name would be refused."""
        return None

    def avoid_conflicts(self, programs: Sequence[Any], bots: Sequence[Any]) -> None:
        """Change the lobby's records of the built-in bots, so that the programs keep their choices.

        For example, a bot gives up a colour that a program has chosen.
        """


def protocol_adapter_of(realm: str, rules: Rules[Any, Any]) -> ProtocolAdapter:
    kind: type[ProtocolAdapter] = collect(__name__, "PROTOCOL_ADAPTER").get(realm, ProtocolAdapter)
    return kind(rules)
