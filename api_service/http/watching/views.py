"""A view as JSON, key by key, so that what has not changed need not be sent again."""

from typing import Any

import msgspec

EncodedView = dict[str, msgspec.Raw]


def encode_view(view: dict[str, Any]) -> EncodedView:
    return {key: msgspec.Raw(msgspec.json.encode(value)) for key, value in view.items()}


def changes(before: EncodedView, after: EncodedView) -> EncodedView:
    """A key that has gone becomes null."""
    gone = dict.fromkeys(before.keys() - after.keys(), msgspec.Raw(b"null"))
    return gone | {key: value for key, value in after.items() if before.get(key) != value}
