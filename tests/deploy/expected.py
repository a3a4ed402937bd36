"""Derives from the code what every deployment must have."""

from pathlib import Path

from parlour import embedded_redis
from shared._settings.loading import AllSettings, setting_paths
from shared.realms import REALMS

DEFAULTS = AllSettings()


def variable(path):
    return "PARLOUR_" + path.replace(".", "__").upper()


VARIABLES = {variable(path) for path in setting_paths()}
GAME_PORTS = {
    variable(f"{name}.{field}"): getattr(DEFAULTS.realm(name), field)
    for name, realm in REALMS.items()
    for field in realm.settings.port_fields()
}


def durability(argv):
    """Return the options of a Redis command line that decide which data it keeps."""
    options = dict(zip(argv[1::2], argv[2::2], strict=True))
    names = ("save", "appendonly", "appendfsync", "maxmemory", "maxmemory-policy")
    return {name: options[f"--{name}"] for name in names}


EMBEDDED_DURABILITY = durability(embedded_redis.command_line("", Path(), Path(), DEFAULTS.redis))
