"""Who may change things."""

import hmac
from typing import Annotated

from fastapi import Depends, HTTPException
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api_service.context import Stack

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


async def _is_admin(stack: Stack, bearer: _Bearer) -> bool:
    # Headers arrive as Latin-1, so this gives back the bytes that were sent.
    sent = bearer.credentials.encode("latin-1") if bearer else b""
    return hmac.compare_digest(sent, stack.admin_token.encode())


IsAdmin = Annotated[bool, Depends(_is_admin)]


async def _require_admin(is_admin: IsAdmin) -> None:
    if not is_admin:
        problem = "This needs the admin token, as in: Authorization: Bearer <token>."
        raise HTTPException(401, problem, headers={"WWW-Authenticate": "Bearer"})


ADMIN_ONLY = [Depends(_require_admin)]
"""For a route's or a router's `dependencies`."""
