"""These functions handle the URLs of Redis and SQL, which can contain passwords."""

import re
from urllib.parse import quote

_HOST_AND_PORT = r"([^@/?#:,\[\]]*|\[[^@/?#\]]*\])(:[0-9]+)?"
_PLAIN = re.compile(
    r"([^@/?#\[\]]*@)?"  # This is the user and the password.
    rf"{_HOST_AND_PORT}(,{_HOST_AND_PORT})*"  # A URL with several hosts names Sentinels.
    r"(/[^@?#]*)?(\?\w+=.*)?",
    re.DOTALL,
)


def with_escaped_password(url: str) -> str:
    """Percent-encode the password, because people often do not.

    Otherwise a parser would take what follows a `/`, `?`, `#` or `@` in the password for the host,
    and print it in an error message.
    """
    scheme, _, rest = url.partition("://")
    credentials, at, place = rest.rpartition("@")
    if not at or rest.startswith("/") or _PLAIN.fullmatch(rest):
        return url
    return f"{scheme}://{quote(credentials, safe=':%')}@{place}"


def without_secrets(url: str) -> str:
    """Return the URL for use in a message: without the login, and without the query.

    The query can contain a password too.
    """
    scheme, _, rest = with_escaped_password(url).partition("://")
    rest = rest.partition("?")[0]
    return f"{scheme}://{rest if rest.startswith('/') else rest.rpartition('@')[2]}"
