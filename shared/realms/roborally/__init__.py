"""This package declares the realm of the RoboRally protocol."""

from games.roborally.messages import CHOICES
from shared._plugins.realm import Realm
from shared.realms.roborally import messages
from shared.realms.roborally.settings import RoboRallySettings

__all__ = ["REALM", "messages"]

REALM = Realm("roborally", "RoboRally", ("roborally",), RoboRallySettings, reserved_names=CHOICES)
