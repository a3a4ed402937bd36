"""This package declares the realm of the HexChess protocol."""

from shared._plugins.realm import Realm
from shared.realms.hexchess import messages
from shared.realms.hexchess.settings import HexChessSettings

__all__ = ["REALM", "messages"]

REALM = Realm(
    "hexchess",
    "HexChess",
    ("hexchess",),
    HexChessSettings,
    reserved_names=("LEFT", "Lobby", "PLAYERS"),
)
