"""This module cuts a refused Catan message off where chat or a player's cards could begin."""

import re

from gateway.redaction import HIDDEN
from shared.realms.catan.words import without_umlauts

_KEY = r"""(?<=[{,])\s*+(?:"([^"\n]{0,40})"|'([^'\n]{0,40})'|(\w{1,40}))(?=\s*+[:={}])"""
_PLAIN = r"(?<![^\s:,\[])(?:-?[0-9.]{1,20}|true|false|null)|[\s{}\[\]:,]+?"
_TOKEN = re.compile(rf"""{_KEY}|(?P<text>"[^"\n]*"|'[^'\n]*')|{_PLAIN}""")
_BEFORE_SECRETS = re.compile("chat|nachricht|message|text|abgeben")
_WITH_PUBLIC_TEXT = {
    *("version", "name", "farbe", "typ", "ort", "rohstoff", "strasse 1", "strasse 2"),
    *("ziel", "handel id", "mitspieler", "annehmen", "x", "y"),
    *("holz", "lehm", "wolle", "getreide", "erz"),
}


def redact(frame: str) -> str:
    """Return the start of the frame, as far as it is known to be public.

    Keys, numbers and the texts of the keys in `_WITH_PUBLIC_TEXT` are public.
    """
    at, key = 0, ""
    while frame.lstrip().startswith(("{", "[")) and (token := _TOKEN.match(frame, at)):
        if token["text"] and key not in _WITH_PUBLIC_TEXT:
            break
        at = token.end()
        if name := token[1] or token[2] or token[3]:
            key = without_umlauts(name.lower())
            if _BEFORE_SECRETS.search(key):
                break
    return frame if at == len(frame) else frame[:at] + HIDDEN
