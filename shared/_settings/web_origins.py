"""`Origins` is the type of a setting that lists web origins, such as https://example.edu."""

import json
import re
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator
from pydantic_settings import NoDecode


def _split(given: object) -> object:
    """Split a list that an environment variable gives with commas or as JSON."""
    if not isinstance(given, str):
        return given
    return json.loads(given) if given.startswith("[") else given.replace(",", " ").split()


def _as_browsers_send_them(given: tuple[str, ...]) -> tuple[str, ...]:
    origins = [one.strip().lower().removesuffix("/") for one in given]
    for origin in origins:
        if not re.fullmatch(r"\*|https?://([\w.-]+|\[[\da-f:]+\])(:\d+)?", origin, re.ASCII):
            raise ValueError(f"{origin!r} is no origin; give one like https://example.edu")
    return tuple(re.sub(r"^(https:.*):443$|^(http:.*):80$", r"\1\2", one) for one in origins)


Origins = Annotated[
    tuple[str, ...], NoDecode, BeforeValidator(_split), AfterValidator(_as_browsers_send_them)
]
