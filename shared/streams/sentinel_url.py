"""This module reads the URL of a Redis that is watched by Sentinels. It has this form:

redis+sentinel://user:password@host:port,host:port/name/database?options
"""

from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from shared._settings.store_urls import with_escaped_password

FORM = "redis+sentinel://:password@host:26379,host:26379/name?sentinel_password=secret"
_SENTINEL_PORT = 26379

Address = tuple[str, int]


@dataclass(frozen=True)
class SentinelUrl:
    sentinels: tuple[Address, ...]
    name: str
    sentinel_login: dict[str, str | None] = field(repr=False)  # It has a username and a password.
    _before_host: str = field(repr=False)
    _after_port: str = field(repr=False)

    def of_primary(self, address: Address) -> str:
        """Return an ordinary Redis URL for that address, with the login, database and options."""
        return f"{self._before_host}{shown(address)}{self._after_port}"


def shown(address: Address) -> str:
    host, port = address
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def parse(url: str) -> SentinelUrl:
    """Split the URL into its parts. Do not show a `ValueError` from here: it may quote the URL."""
    scheme, _, rest = with_escaped_password(url).partition("://")
    rest, _, query = rest.partition("?")
    place, _, path = rest.partition("/")
    credentials, at, hosts = place.rpartition("@")
    name, _, database = path.partition("/")
    if not name or not (database or "0").isdecimal():
        raise ValueError("it names no primary")
    # A `+` is more often part of a generated password than a space.
    options = dict(parse_qsl(query.replace("+", "%2B"), strict_parsing=bool(query)))
    login = {key: options.pop(f"sentinel_{key}", None) for key in ("username", "password")}
    return SentinelUrl(
        tuple(dict.fromkeys(map(_address, hosts.split(",")))),
        unquote(name),
        login,
        f"{scheme.removesuffix('+sentinel')}://{credentials}{at}",
        f"/{database or 0}?{urlencode(options)}",
    )


def _address(text: str) -> Address:
    parts = urlsplit(f"//{text.strip()}")
    if not parts.hostname:
        raise ValueError("a Sentinel has no host")
    return parts.hostname, parts.port or _SENTINEL_PORT
