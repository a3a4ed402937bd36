"""This package declares the realm of the Hanze protocol, for Tic-tac-toe and Reversi."""

from shared._plugins.realm import Realm
from shared.realms.hanze import messages
from shared.realms.hanze.settings import HanzeSettings

__all__ = ["REALM", "messages"]

REALM = Realm(
    "hanze",
    "Hanze",
    ("reversi", "tictactoe"),
    HanzeSettings,
    names_ignore_case=True,
    enters_the_busy=True,
)
