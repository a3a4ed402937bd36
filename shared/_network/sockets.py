"""These functions open the server's listening sockets, and work with network addresses."""

import errno
import socket
from collections.abc import Callable

from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms import REALMS


def listen(host: str, port: int, purpose: str, setting: str) -> socket.socket:
    """Return a listening socket. Raise `SetupError` with the cause if the port cannot be used."""
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        return socket.create_server(
            (host, port), family=family, backlog=4096, dualstack_ipv6=host == "::"
        )
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise SetupError(
                f"Port {port} ({purpose}) is taken; stop what uses it, or set {setting}."
            ) from None
        raise SetupError(f"Cannot listen on {host} port {port} ({purpose}): {error}.") from None


def listen_for_realms(
    settings: Settings, prepare: Callable[[socket.socket], None] = lambda _: None
) -> list[tuple[str, str, socket.socket]]:
    """Listen on each port of each enabled realm. Return each socket with its realm and variant.

    A variant is the dialect that a port speaks. `prepare` is called with each socket right away,
    because a client's connection inherits the options that the socket has when the client arrives.
    """
    listening = []
    for name in settings.enabled_realms():
        section = settings.realm(name)
        for variant, port in section.ports().items():
            field = next(f for f in section.port_fields() if getattr(section, f) == port)
            purpose = f"{REALMS[name].title} {variant}".strip()
            setting = f"PARLOUR_{name}__{field}".upper()
            prepare(sock := listen(settings.host, port, purpose, setting))
            listening.append((name, variant, sock))
    return listening


def local_address(settings: Settings) -> str:
    """Return the address under which this machine reaches the server.

    A server on `::` accepts IPv4 connections too.
    """
    return "127.0.0.1" if settings.host in ("0.0.0.0", "::") else settings.host


def http_url(settings: Settings) -> str:
    """Return the URL under which this machine reaches its own server's HTTP port."""
    address = local_address(settings)
    return f"http://{f'[{address}]' if ':' in address else address}:{settings.api.port}"


def listen_for_http(settings: Settings) -> socket.socket:
    return listen(settings.host, settings.api.port, "HTTP", "PARLOUR_API__PORT")


def plain_address(address: str) -> str:
    """Remove the prefix that an IPv4 address gets on a port that also accepts IPv6."""
    return address.removeprefix("::ffff:")


def is_loopback(address: str) -> bool:
    return plain_address(address).startswith("127.") or address == "::1"
