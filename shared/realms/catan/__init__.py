"""This package declares the realm of the Catan protocol."""

from shared._plugins.realm import Realm
from shared.realms.catan import messages
from shared.realms.catan.settings import CatanSettings

__all__ = ["REALM", "messages"]

REALM = Realm("catan", "Catan", ("catan",), CatanSettings, names_are_shared=True)
