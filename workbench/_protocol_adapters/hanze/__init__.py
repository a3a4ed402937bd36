"""This package adapts the workbench to the Hanze protocol."""

from collections.abc import Sequence

from games.duel import Forfeit
from games.messages import Accepted, Event, Message
from shared.realms.hanze import messages as hanze
from workbench._protocol_adapters import ProtocolAdapter


class HanzeProtocolAdapter(ProtocolAdapter):
    naming = "Send `login <name>` with a line end, and flush the stream."
    odd_names = ("Zoë van 't Hof", "{name}2", "DARWIN 7")
    resignation = Forfeit()

    _number = -1  # This is the number of the latest challenge.

    def asks_for_match(self, command: Message) -> bool:
        return isinstance(command, hanze.Subscribe | hanze.Challenge) or self._accepts(command)

    def answer(self, command: Message) -> Sequence[Event] | None:
        if self._accepts(command):
            self.is_challenge_open = False
            return [Accepted()]
        return [Accepted()] if isinstance(command, hanze.Challenge) and command.game else None

    def challenge(self, challenger: str) -> Event:
        self._number += 1
        self.is_challenge_open = True
        return hanze.Challenged(challenger, self._number, self.rules.title, None)

    def withdraw_challenge(self) -> Sequence[Event]:
        self.is_challenge_open = False
        return [hanze.ChallengeCancelled(self._number)]

    def name_wanted(self, command: Message) -> str | None:
        return command.name if isinstance(command, hanze.Login) and command.valid else None

    def _accepts(self, command: Message) -> bool:
        return self.is_challenge_open and command == hanze.Accept(self._number)


PROTOCOL_ADAPTER = HanzeProtocolAdapter
