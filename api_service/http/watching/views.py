"""This module encodes a match's view as JSON, one top-level key at a time.

A view is what spectators may see of a match. Because each key is encoded separately, only the keys
that have changed need to be sent again.
"""

from typing import Any

import msgspec

EncodedView = dict[str, msgspec.Raw]


def encode_view(view: dict[str, Any]) -> EncodedView:
    return {key: msgspec.Raw(msgspec.json.encode(value)) for key, value in view.items()}


def changes(before: EncodedView, after: EncodedView) -> EncodedView:
    """Return the keys whose values have changed. A key that was removed gets the value null."""
    gone = dict.fromkeys(before.keys() - after.keys(), msgspec.Raw(b"null"))
    return gone | {key: value for key, value in after.items() if before.get(key) != value}
