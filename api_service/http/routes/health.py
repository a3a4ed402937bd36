"""These routes serve health checks and Prometheus metrics."""

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from sqlalchemy import Engine

from api_service._schemas import Health
from api_service.context import _InjectedBackends
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from shared.streams.link import LINK_ERRORS
from shared.streams.replicas import TooFewReplicas

router = APIRouter(tags=["operations"])


@router.get("/healthz", response_model_exclude_none=True)
async def health() -> Health:
    """Succeed as long as this process can answer."""
    return Health(status="ok")


@router.get("/readyz", responses={503: {"model": Health}}, response_model_exclude_none=True)
async def readiness(stack: _InjectedBackends, response: Response) -> Health:
    """Check that the whole server is ready.

    SQL, Redis and its replicas must answer, a gateway must listen, and every stream must have a
    worker.
    """
    detail = None
    try:
        missing = await stack.reader.missing(optional={"bots"})
    except TooFewReplicas as shortage:
        missing, detail = ["replicas"], f"Play is paused: {shortage}."
    except LINK_ERRORS:
        missing = ["redis"]
    try:
        await run_in_threadpool(_ping, stack.engine)
    except _SQL_OUTAGE_ERRORS:
        missing.append("sql")
    response.status_code = 503 if missing else 200
    return Health(status="not ready" if missing else "ok", missing=missing, detail=detail)


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics() -> Response:
    return Response(generate_latest(), media_type=CONTENT_TYPE_LATEST)


def _ping(engine: Engine) -> None:
    with engine.connect() as connection:
        connection.exec_driver_sql("SELECT 1")
