"""This module answers with status 304 when the client already has the same response body."""

import hashlib
from typing import Any

from fastapi import Request, Response

NOT_MODIFIED: dict[int | str, dict[str, Any]] = {
    304: {"description": "`If-None-Match` has the answer's `ETag`"}
}


def _response_with_etag(request: Request, body: bytes, media_type: str, **headers: str) -> Response:
    """Return a response with this body and its ETag, or a 304 if the client sent that ETag."""
    tag = f'"{hashlib.blake2b(body, digest_size=12).hexdigest()}"'
    known = ",".join(request.headers.getlist("If-None-Match")).split(",")
    if {tag, "*"} & {sent.strip().removeprefix("W/") for sent in known}:
        return Response(status_code=304, headers={"ETag": tag})
    return Response(body, media_type=media_type, headers={"ETag": tag, **headers})
