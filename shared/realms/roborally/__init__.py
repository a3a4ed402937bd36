"""This package declares the realm of the RoboRally protocol."""

from shared._plugins.realm import Realm
from shared.realms.roborally import messages
from shared.realms.roborally.settings import RoboRallySettings

__all__ = ["REALM", "messages"]

REALM = Realm("roborally", "RoboRally", ("roborally",), RoboRallySettings)
