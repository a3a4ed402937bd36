"""The URLs of the stores, which hold passwords that people do not percent-encode."""

import re
from urllib.parse import quote

_HOST_AND_PORT = r"([^@/?#:,\[\]]*|\[[^@/?#\]]*\])(:[0-9]+)?"
_PLAIN = re.compile(
    r"([^@/?#\[\]]*@)?"  # user and password
    rf"{_HOST_AND_PORT}(,{_HOST_AND_PORT})*"  # several are Sentinels
    r"(/[^@?#]*)?(\?\w+=.*)?",
    re.DOTALL,
)


def with_escaped_password(url: str) -> str:
    """Otherwise a parser takes what follows a `/`, `?`, `#` or `@` for the host, and prints it."""
    scheme, _, rest = url.partition("://")
    credentials, at, place = rest.rpartition("@")
    if not at or rest.startswith("/") or _PLAIN.fullmatch(rest):
        return url
    return f"{scheme}://{quote(credentials, safe=':%')}@{place}"


def without_secrets(url: str) -> str:
    """For messages. A query can hold a password too."""
    scheme, _, rest = with_escaped_password(url).partition("://")
    rest = rest.partition("?")[0]
    return f"{scheme}://{rest if rest.startswith('/') else rest.rpartition('@')[2]}"
