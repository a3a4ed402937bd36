"""This package adapts the workbench to the Catan protocol."""

from collections.abc import Sequence

from games.catan.state import COLOURS
from games.messages import Message
from lobby_service.realms.catan.guest import Guest
from shared.realms.catan import messages
from workbench._protocol_adapters import ProtocolAdapter


class CatanProtocolAdapter(ProtocolAdapter):
    naming = (
        "Answer `Hallo`, and then send `Spieler` with a name and a colour. A client that stops "
        "at the greeting may speak another dialect; see --dialect."
    )
    odd_names = ('Zoë "Z" {1}', "{name}", "Spiel beendet")

    def asks_for_match(self, command: Message) -> bool:
        return isinstance(command, messages.Ready)

    def avoid_conflicts(self, programs: Sequence[Guest], bots: Sequence[Guest]) -> None:
        taken = {guest.colour for guest in programs}
        for guest, colour in zip(bots, (c for c in COLOURS if c not in taken), strict=False):
            guest.colour = colour


PROTOCOL_ADAPTER = CatanProtocolAdapter
