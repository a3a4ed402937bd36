"""This package declares the realm of the Okey protocol."""

from shared._plugins.realm import Realm
from shared.realms.okey import messages
from shared.realms.okey.settings import OkeySettings

__all__ = ["REALM", "messages"]

REALM = Realm("okey", "Okey", ("okey",), OkeySettings)
