"""This module lists the services, and runs one of them as this process."""

import asyncio
import contextlib
import gc
import signal
import sys
from collections.abc import Coroutine
from importlib import import_module
from typing import Any, TypeVar

from shared._monitoring.logs import configure_logs, log
from shared._network.service import Service, serve_ops
from shared._process.heap import keep_trimming
from shared._process.importing import without_garbage_collection
from shared._process.waiting import cancel
from shared._settings.models import Settings
from shared.streams.link import require_redis

T = TypeVar("T")

SERVICES = {
    "gateway": "gateway.service",
    "lobby": "lobby_service.service",
    "game": "game_service.service",
    "chat": "chat_service.service",
    "bots": "bots.service",
    "api": "api_service.service",
}


def create_service(name: str, settings: Settings) -> Service:
    service: Service = import_module(SERVICES[name]).create(settings)
    return service


def run_loop(main: Coroutine[Any, Any, T]) -> T:
    if sys.platform == "win32":
        return asyncio.run(main)
    import resource

    import uvloop

    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    # Raise the limit on open files, because each connection is one.
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if hard > 0 else 65_536, hard))
    return uvloop.run(main)


def stop_on_signals() -> asyncio.Event:
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        with contextlib.suppress(NotImplementedError):  # Windows has no such handlers.
            loop.add_signal_handler(number, stop.set)
    return stop


async def _check(name: str, settings: Settings) -> None:
    """Check Redis and SQL. Only one service checks each, so that a warning is logged once."""
    from parlour.checks import _warn_or_stop
    from parlour.checks.folders import check_folders
    from parlour.checks.redis import check_redis
    from parlour.checks.variables import check_environment

    _warn_or_stop(check_environment())
    if name == "lobby":
        await require_redis(settings)
        _warn_or_stop(await check_redis(settings))
    elif name == "api":
        from parlour.checks.sql import check_sql

        _warn_or_stop(await asyncio.to_thread(check_sql, settings))
        _warn_or_stop(check_folders(settings, with_files=False))


async def run_service(name: str, settings: Settings) -> None:
    from parlour._installed_games import reporting_installed_games
    from parlour.checks import _warn_or_stop
    from parlour.checks.plugins import check_plugins

    configure_logs(settings.log, name)
    stop = stop_on_signals()
    _warn_or_stop(check_plugins(settings, name))
    with without_garbage_collection():
        service = create_service(name, settings)
    if settings.ops.port:
        await serve_ops(service, settings.host, settings.ops.port)
    await _check(name, settings)
    gc.freeze()  # The objects that exist now stay for the life of the process.
    async with reporting_installed_games(name, settings):
        log.debug("starting")
        trimming = asyncio.create_task(keep_trimming())
        await service.run(stop)
        await cancel(trimming)
    log.debug("stopped")
