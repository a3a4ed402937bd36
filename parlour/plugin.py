"""This module offers everything that a plug-in imports. docs/adding-a-game.md explains each name.

The names for protocols are loaded on first use. Most of them need the list of realms, and making
that list imports the plug-in.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from games.chance import Chance
from games.conformance import check_rules
from games.contract import Outcome, Placing, Rules, Step
from games.duel import Duel, DuelRules, TurnRules, Turns, cells_of
from games.messages import Accepted, Action, Event, Message, Refusal, Refused, tagged

if TYPE_CHECKING:
    from bots.client import BotOptions, connect
    from gateway.codec import Codec, Pacing
    from gateway.framing import Framer, LineFramer
    from lobby_service.managed import ManagedLobby, label_of, with_limits
    from shared._plugins.realm import Port, Realm, RealmSettings, Seconds
    from shared._storage.lobby_records import Visitor
    from workbench._game_adapters import GameAdapter
    from workbench._protocol_adapters import ProtocolAdapter
    from workbench.drill import Drill

__all__ = [
    "Accepted", "Action", "BotOptions", "Chance", "Codec", "Drill", "Duel", "DuelRules", "Event",
    "Framer", "GameAdapter", "LineFramer", "ManagedLobby", "Message", "Outcome", "Pacing",
    "Placing", "Port", "ProtocolAdapter", "Realm", "RealmSettings", "Refusal", "Refused", "Rules",
    "Seconds", "Step", "TurnRules", "Turns", "Visitor", "cells_of", "check_rules", "connect",
    "label_of", "tagged", "with_limits",
]  # fmt: skip
_FOR_PROTOCOLS = {
    "bots.client": ("BotOptions", "connect"),
    "gateway.codec": ("Codec", "Pacing"),
    "gateway.framing": ("Framer", "LineFramer"),
    "lobby_service.managed": ("ManagedLobby", "label_of", "with_limits"),
    "shared._plugins.realm": ("Port", "Realm", "RealmSettings", "Seconds"),
    "shared._storage.lobby_records": ("Visitor",),
    "workbench._game_adapters": ("GameAdapter",),
    "workbench._protocol_adapters": ("ProtocolAdapter",),
    "workbench.drill": ("Drill",),
}


def __getattr__(name: str) -> Any:
    for module, names in _FOR_PROTOCOLS.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
