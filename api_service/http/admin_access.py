"""This module checks the admin token on the routes that need it."""

import hmac
from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import MutableHeaders

from api_service._schemas import Problem
from api_service.context import _InjectedBackends
from api_service.http._validation import sentence_for

_read_bearer = HTTPBearer(auto_error=False)
_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(_read_bearer)]


async def _is_admin(stack: _InjectedBackends, bearer: _Bearer) -> bool:
    # Headers are decoded as Latin-1, so this gives back the bytes that were sent.
    sent = bearer.credentials.encode("latin-1") if bearer else b""
    return hmac.compare_digest(sent, stack.admin_token.encode())


IsAdmin = Annotated[bool, Depends(_is_admin)]


async def _require_admin(is_admin: IsAdmin) -> None:
    if not is_admin:
        problem = "This needs the admin token, as in: Authorization: Bearer <token>."
        raise HTTPException(401, problem, headers={"WWW-Authenticate": "Bearer"})


ADMIN_ONLY = [Depends(_require_admin)]
"""Pass this as the `dependencies` of a route or a router to require the admin token."""


class _AdminRoute(APIRoute):
    """This kind of route checks the admin token before it reads the request's body.

    FastAPI normally reads the body before it runs any dependency, but the body of an unauthorised
    request must not be read at all.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            bearer = await _read_bearer(request)
            await _require_admin(await _is_admin(request.app.state.backends, bearer))
            # `curl -d` labels its JSON as form data, so every body is treated as JSON. This is
            # safe, because a form on another site cannot send the token.
            MutableHeaders(scope=request.scope)["Content-Type"] = "application/json"
            try:
                return await handle(Request(request.scope, request.receive))
            except RequestValidationError as invalid:
                raise HTTPException(422, sentence_for(invalid.errors()[0])) from None

        return guarded


def admin_router(prefix: str, tag: str) -> APIRouter:
    """Return a router whose routes need the admin token, and report errors as a `Problem`."""
    return APIRouter(
        prefix=prefix,
        tags=[tag],
        route_class=_AdminRoute,
        dependencies=ADMIN_ONLY,
        responses={status: {"model": Problem} for status in (401, 404, 409, 422)},
    )
