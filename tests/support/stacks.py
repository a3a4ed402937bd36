"""Runs the whole server on free ports: in one thread for speed, or as processes to be killed."""

import asyncio
import contextlib
import signal
import sys
import threading

import httpx
import uvloop

from bots.client import BotOptions
from bots.registry import BOTS
from parlour.services import SERVICES, create_service
from shared._settings.loading import AllSettings, as_environment
from shared.realms import REALM_OF_GAME, REALMS
from shared.streams.link import linked
from tests.support.client import Client
from tests.support.fork_server import PROJECT, start_module
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S, until

PARLOUR = (sys.executable, "-m", "parlour")
_prepared_routers = {}


def settings_on_free_ports(**overrides):
    sections = {
        name: {field: free_port() for field in realm.settings.port_fields()}
        for name, realm in REALMS.items()
    }
    sections["api"] = {"port": free_port()}
    for name, value in overrides.items():
        sections[name] = sections.get(name, {}) | value if isinstance(value, dict) else value
    return AllSettings(**sections)


def environment_for(settings):
    return as_environment(settings) | {"PYTHONPATH": str(PROJECT)}


class Stack:
    """A running server, with the methods by which a test connects to it and queries it."""

    def __init__(self, settings):
        self.settings = settings
        self.url = f"http://127.0.0.1:{settings.api.port}"
        self.http = httpx.Client(
            base_url=self.url, timeout=PATIENCE_S, trust_env=False, verify=False
        )
        self._clients = []

    def port(self, realm, variant=None):
        ports = self.settings.realm(realm).ports()
        return next(iter(ports.values())) if variant is None else ports[variant]

    def connect(self, realm, variant=None, kind=Client, **options):
        self._clients.append(kind(self.port(realm, variant), **options))
        return self._clients[-1]

    def get(self, path, **params):
        return self.http.get(path, params=params or None).raise_for_status().json()

    def is_ready(self):
        try:
            return self.http.get("/readyz").status_code == 200
        except httpx.TransportError:
            return False

    def recorded(self, count, status="finished", **filters):
        """Wait for exactly `count` stored matches, and return them with the newest first."""
        query = {"status": status, "limit": 1000, **filters}
        until(lambda: self.get("/api/matches", **query)["total"] >= count)
        matches = self.get("/api/matches", **query)["matches"]
        assert len(matches) == count
        return matches

    def bot_options(self, game, count, dialect="", name="bot", **options):
        port = self.port(REALM_OF_GAME[game].name, dialect or None)
        options |= {"dialect": dialect, "count": count}
        return [
            BotOptions(game, "127.0.0.1", port, f"{name}{index + 1}", index=index, **options)
            for index in range(count)
        ]

    def close(self):
        for client in self._clients:
            client.close()
        self.http.close()


def run_bots(options, patience_s=120):
    """Run the bots until each has played its number of `matches`."""

    async def play():
        async with asyncio.timeout(patience_s):
            await asyncio.gather(*(BOTS[one.game](one) for one in options))

    asyncio.run(play())


class ThreadStack(Stack):
    """Runs every service in one thread of the test's process, so that a test can patch them.

    With `forgetful`, the workers load their state from Redis again before every batch. A test then
    fails at once if a handler forgot to store something.
    """

    def __init__(self, settings, forgetful=False, services=tuple(SERVICES)):
        super().__init__(settings)
        self.services = {name: create_service(name, settings) for name in services}
        if "api" in self.services:
            _reuse_routers(self.services["api"]._app)
        if forgetful:
            for name in ("lobby", "game", "chat"):
                _make_forgetful(self.services[name], settings)
        self._stops = {name: asyncio.Event() for name in services}
        self._failure = None
        self._loop = uvloop.new_event_loop()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        until(lambda: self._failure or all(service.ready for service in self.services.values()))
        if self._failure:
            raise self._failure

    def _run(self):
        async def run_all():
            async with asyncio.TaskGroup() as tasks:
                for name, service in self.services.items():
                    task = tasks.create_task(service.run(self._stops[name]))
                    # The other services stop after the gateway, as they do under `parlour serve`.
                    if name == "gateway":
                        task.add_done_callback(lambda _: self._stop_all())

        try:
            self._loop.run_until_complete(run_all())
        except BaseException as error:
            self._failure = error

    def _stop_all(self):
        for stop in self._stops.values():
            stop.set()

    def close(self):
        super().close()
        self.stop()

    def stop(self):
        """Stop the services while the clients are still connected."""
        if self._loop.is_closed():
            return
        gateway = self._stops.get("gateway")
        self._loop.call_soon_threadsafe(gateway.set if gateway else self._stop_all)
        self._thread.join(PATIENCE_S)
        assert not self._thread.is_alive(), "a service did not stop"
        self._loop.close()
        if self._failure:
            raise self._failure


def _reuse_routers(app):
    """Give the app the routers that FastAPI has prepared for the first app of this process.

    Preparing them costs more than the rest of a server's start. They hold no state of a server,
    because a route finds that through its request.
    """
    for index, route in enumerate(app.router.routes):
        if original := getattr(route, "original_router", None):
            app.router.routes[index] = _prepared_routers.setdefault(id(original), route)


def _make_forgetful(worker, settings):
    run_batch = worker._run_batch

    async def reload_and_run(streams):
        for key, _ in streams:
            if (held := worker._held.get(key)) and held.name not in worker._batch.touched:
                async with linked(settings) as link:
                    held.partition = await worker._load(link, held.name)
        return await run_batch(streams)

    worker._run_batch = reload_and_run


class ProcessStack(Stack):
    """Runs each service as a `parlour run` process. Only the test restarts one that has ended."""

    def __init__(self, settings, services=tuple(SERVICES)):
        super().__init__(settings)
        self.processes = []
        for name in services:
            self.start(name)

    def start(self, name, settings=None):
        environment = environment_for(settings or self.settings)
        process = start_module("parlour", "run", name, env=environment)
        self.processes.append((name, process))
        return process

    def running(self, name):
        return [p for service, p in self.processes if service == name and p.poll() is None]

    def kill(self, name, index=0):
        process = self.running(name)[index]
        process.kill()
        process.wait()

    def replace(self, name):
        """Kill the service's process and start another, which waits for the lease to lapse."""
        self.kill(name)
        self.start(name)

    @contextlib.contextmanager
    def frozen(self, name, index=0):
        process = self.running(name)[index]
        process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            process.send_signal(signal.SIGCONT)

    def close(self):
        super().close()
        for _, process in self.processes:
            process.kill()
            process.wait()
