"""This package adapts the workbench to the RoboRally protocol."""

from games.messages import Message
from shared.realms.roborally.messages import Request
from workbench._protocol_adapters import ProtocolAdapter


class RoboRallyProtocolAdapter(ProtocolAdapter):
    naming = "Send `INTRODUCE | <type>` and then `REGISTER | <name>`, each with a line end."
    odd_names = ("Zoë van 't Hof", "{name} 2", "(7, NORTH)")
    resignation = Request("LEAVE_GAME")

    def asks_for_match(self, command: Message) -> bool:
        return isinstance(command, Request) and command.command in ("CREATE_GAME", "JOIN_GAME")

    def name_wanted(self, command: Message) -> str | None:
        is_register = isinstance(command, Request) and command.command == "REGISTER"
        return command.parameters[0] if isinstance(command, Request) and is_register else None


PROTOCOL_ADAPTER = RoboRallyProtocolAdapter
