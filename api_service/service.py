"""This module runs the API process.

The process records results, archives tournaments, maintains the database and serves HTTP, all at
the same time.
"""

import asyncio
import contextlib
from collections.abc import Iterator

import uvicorn

from api_service._teams.publishing import keep_publishing, try_publishing
from api_service.context import Backends
from api_service.http.app import create_app
from api_service.http.connection import HttpConnection
from api_service.play.websocket import uvicorn_options
from api_service.recording._maintenance import catch_up, keep_maintaining
from api_service.recording._tournament_archiving import keep_archiving
from api_service.recording.recorder import Recorder
from api_service.storage import games
from api_service.storage.database import migrate, open_database
from shared._admin.admin_token import ensure_admin_token
from shared._network.service import Service
from shared._network.sockets import listen_for_http
from shared._process.waiting import cancel, is_set_within, until_stopped
from shared._settings.models import Settings
from shared.streams.link import require_redis
from shared.streams.reader import Reader
from shared.streams.worker import Worker

# Results are batched, because a transaction costs as much as dozens of results.
_RESULTS_BATCH_DELAY_S = 0.25


class _HttpServer(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self._stopped = asyncio.Event()

    def stop(self) -> None:
        self.should_exit = True
        self._stopped.set()

    async def main_loop(self) -> None:
        """Renew the `Date` header once a second, until the server stops.

        Uvicorn's own loop wakes ten times as often, to check whether it should stop.
        """
        while not await self.on_tick(0):
            await is_set_within(self._stopped, 1)

    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # The process has its own signal handlers.


class Api:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._backends = backends = Backends(
            settings, open_database(settings), Reader(settings), ensure_admin_token(settings)
        )
        self._recorder = Worker(
            "results",
            settings,
            lambda context: Recorder(context, backends.engine, lambda: backends.awaiting_results),
            linger_s=_RESULTS_BATCH_DELAY_S,
            has_outside_effects=True,
        )
        self._app = create_app(backends)
        self._http = _HttpServer(
            uvicorn.Config(
                self._app,
                log_config=None,  # This makes uvicorn's logs use our format.
                http=HttpConnection,
                log_level="warning",
                access_log=False,
                lifespan="off",
                limit_concurrency=4000,
                timeout_graceful_shutdown=1,
                **uvicorn_options(settings),
            )
        )

    @property
    def ready(self) -> bool:
        return self._http.started and self._recorder.ready

    async def run(self, stop: asyncio.Event) -> None:
        await require_redis(self._settings)
        await asyncio.to_thread(migrate, self._backends.engine)
        games.require_same_numbers(await asyncio.to_thread(games.recall, self._backends.engine))
        await try_publishing(self._backends)
        await catch_up(self._backends)  # A migration may have asked for a recount.
        http = asyncio.create_task(self._http.serve([listen_for_http(self._settings)]))
        recorder = asyncio.create_task(self._recorder.run(stop))
        archiving = asyncio.create_task(keep_archiving(self._backends))
        maintenance = asyncio.create_task(keep_maintaining(self._backends))
        publishing = asyncio.create_task(keep_publishing(self._backends))
        try:
            await until_stopped(recorder, stop)
            await recorder
        finally:
            self._http.stop()
            self._app.state.bridges._stop_keeping_seats()
            await self._app.state.spectators.close()
            await cancel(archiving)
            await cancel(maintenance)
            await cancel(publishing)
            await http
            await self._backends.reader.close()
            self._backends.engine.dispose()


def create(settings: Settings) -> Service:
    return Api(settings)
