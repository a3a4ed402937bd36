"""An Okey line is a row of tokens. The server and its bot encode and decode them here.

A list is encoded like a line, and that text is then sent as one token. The protocol ends a quoted
token with `%"`, and that `%` is not part of the token's text.
"""

import re
from collections.abc import Iterable

# Inside quotes, a backslash escapes only a quote. Outside quotes, it is an ordinary character.
_PIECE = re.compile(r'"(?P<quoted>(?:\\"|[^"])*+)"|(?P<bare>[^" ]+)|(?P<spaces> +)|"')


def encode(tokens: Iterable[str | None]) -> str:
    """Return the tokens as one line. None is written as the empty token."""
    return " ".join([_encode_token(token or "") for token in tokens])


def _encode_token(token: str) -> str:
    if token and " " not in token and '"' not in token:
        return token
    return '"' + token.replace('"', '\\"') + '%"'


def decode(line: str) -> list[str]:
    tokens, token, was_quoted = [], "", False
    for piece in _PIECE.finditer(line + " "):
        match piece.lastgroup:
            case "bare":
                token += piece["bare"]
            case "quoted":
                token += piece["quoted"].replace('\\"', '"')
                was_quoted = True
            case "spaces" if token:
                tokens.append(token.removesuffix("%") if was_quoted else token)
                token, was_quoted = "", False
            case None:  # A quote is never closed, so its whole token is dropped.
                break
    return tokens
