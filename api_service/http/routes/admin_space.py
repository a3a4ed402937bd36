"""These admin routes show how much storage is used, and free some by deleting replays."""

from fastapi import HTTPException

from api_service.context import _UpToDateBackends
from api_service.http import space
from api_service.http.admin_access import admin_router
from shared.errors import SetupError

router = admin_router("/api/admin", "admin")


@router.get("/storage")
def show_space(stack: _UpToDateBackends) -> space.Space:
    return space.measure(stack.engine, stack.settings)


@router.post("/prune")
def prune_replays(stack: _UpToDateBackends, order: space.Prune) -> space.Pruned:
    """Delete the oldest replays, except those of tournaments. The matches keep their results."""
    try:
        return space.prune(stack.engine, stack.settings, order)
    except SetupError as error:
        raise HTTPException(422, str(error)) from None
