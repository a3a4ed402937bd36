"""This package adapts the workbench to the Okey protocol."""

from games.messages import Message
from shared.realms.okey import messages as okey
from workbench._protocol_adapters import ProtocolAdapter


class OkeyProtocolAdapter(ProtocolAdapter):
    naming = "Send `LOGI <name>` with a line end, and flush the stream."
    odd_names = ("Zoë_O'Neil", "{name}_1", "7:RED")
    keep_alives = ("PING", "+PING")
    resignation = okey.LeaveTable()

    def asks_for_match(self, command: Message) -> bool:
        return isinstance(command, okey.Ready)


PROTOCOL_ADAPTER = OkeyProtocolAdapter
