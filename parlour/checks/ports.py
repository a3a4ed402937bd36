"""This module checks that the server can listen on each of its ports."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import psutil

from parlour.checks import Finding
from parlour.readiness import missing_parts
from shared._network.sockets import listen
from shared._settings.loading import variable_of
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms import REALMS


class _Port(NamedTuple):
    number: int
    purpose: str
    setting: str


def _wanted(settings: Settings) -> Iterator[_Port]:
    for name in settings.enabled_realms():
        section = settings.realm(name)
        for field in section.port_fields():
            if number := getattr(section, field):
                yield _Port(number, REALMS[name].title, variable_of(f"{name}.{field}"))
    yield _Port(settings.api.port, "HTTP", variable_of("api.port"))
    if settings.play.enabled and settings.play.relay_port:
        yield _Port(settings.play.relay_port, "/play", variable_of("play.relay_port"))


def check_clashes(settings: Settings) -> Iterator[Finding]:
    first: dict[int, str] = {settings.ops.port: "PARLOUR_OPS__PORT"}
    for number, _, setting in _wanted(settings):
        if first.setdefault(number, setting) != setting:
            text = f"{first[number]} and {setting} are both {number}; give each a port of its own."
            yield Finding("fatal", "ports", text)


def check_ports(settings: Settings, *, may_be_running: bool = False) -> Iterator[Finding]:
    free, ours, bad = [], [], False
    for port in _wanted(settings):
        try:
            listen(settings.host, *port).close()
            free.append(str(port.number))
        except SetupError as error:
            if may_be_running and _is_parlours(settings, port.number):
                ours.append(str(port.number))
            else:
                bad = True
                yield Finding("fatal", "ports", str(error))
    if not bad:
        states = {"free": free, "in use by a running Parlour": ours}
        said = "; ".join(f"{state}: {', '.join(of)}" for state, of in states.items() if of)
        yield Finding("ok", "ports", f"On {settings.host}, {said}.")


def _is_parlours(settings: Settings, port: int) -> bool:
    """Return true if a running Parlour has this port.

    We look at the process that listens. If Docker or another user hides that, we ask the HTTP port.
    """
    with contextlib.suppress(psutil.Error):
        listeners = [
            one
            for one in psutil.net_connections("tcp")
            if one.status == psutil.CONN_LISTEN and one.laddr and one.laddr.port == port
        ]
        if not listeners:
            return False
        if listeners[0].pid and "docker" not in (owner := psutil.Process(listeners[0].pid)).name():
            words = owner.cmdline()
            return "run" in words and any(word.endswith("parlour") for word in words)
    return missing_parts(settings) is not None
