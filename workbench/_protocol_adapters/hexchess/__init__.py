"""This package adapts the workbench to the HexChess protocol."""

import re

from games.messages import Message
from shared.realms.hexchess import messages as hexchess
from workbench._protocol_adapters import ProtocolAdapter

_FRAME_START = re.compile(r"(?=[A-Z][a-z]{2} cx [0-9a-fA-F]{8})")


class HexChessProtocolAdapter(ProtocolAdapter):
    naming = "Send a `Nam` frame whose length counts its header too, as in `Nam cx 00000012ant`."
    odd_names = ("Zoë 🎲", "{name}2")
    has_lines = False
    resignation = hexchess.LeaveLobby()

    def messages_in(self, text: str) -> list[str]:
        """Split the text at each header, so that a frame with a wrong length is shown too."""
        return [frame for frame in _FRAME_START.split(text) if frame]

    def asks_for_match(self, command: Message) -> bool:
        return isinstance(command, hexchess.JoinLobby)

    def name_wanted(self, command: Message) -> str | None:
        return command.name if isinstance(command, hexchess.TakeName) else None


PROTOCOL_ADAPTER = HexChessProtocolAdapter
