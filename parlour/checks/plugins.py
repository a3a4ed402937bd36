"""This module checks that the installed games and protocols can be used."""

from collections.abc import Iterator
from typing import Any

from games import registry
from games.contract import Rules
from games.discovery import cause_of
from parlour.checks import Finding
from shared._plugins import discovery
from shared._settings.models import Settings
from shared._storage.packing import message_decoder
from shared.errors import SetupError
from shared.realms import REALMS

_PARTS = {"codec": "CODEC", "lobby": "LOBBY", "bots": "BOTS", "answers": "ANSWERS"}


def require_game(text: str) -> Rules[Any, Any]:
    if rules := registry.find_game(text):
        return rules
    unknown = f"There is no game {text!r}; choose from {', '.join(registry.GAMES)}."
    raise SetupError(" ".join([unknown, *registry.FAULTS, *discovery.FAULTS]))


def check_plugins(settings: Settings, service: str = "lobby") -> Iterator[Finding]:
    """Check the plug-ins. Only the lobby also checks the settings, so a warning is logged once."""
    for fault in _faults():
        yield Finding("fatal", "games", fault)
    for name, realm in REALMS.items() if service == "lobby" else ():
        for text in settings.realm(name).games:
            if (rules := registry.find_game(text)) is None or rules.id not in realm.games:
                advice = f"install it, or choose from {', '.join(realm.games)}"
                fault = f"{name}.games names {text.strip()!r}, which is left out; {advice}."
                yield Finding("problem", "games", fault)
    yield Finding("ok", "games", f"Installed: {', '.join(registry.GAMES)}.")


def _faults() -> Iterator[str]:
    yield from (*registry.FAULTS, *discovery.FAULTS)
    for point in discovery.protocols().values():
        try:
            for part, attribute in _PARTS.items():
                discovery.part_of(point, part, attribute)
        except SetupError as error:
            yield str(error)
    try:
        message_decoder()
    except TypeError as error:
        advice = "give each protocol its own `tagged`, and each field a type that can be packed"
        yield f"A plug-in's messages cannot be read ({cause_of(error)[:300]}); {advice}."
