"""Runs the server under test: `parlour run` processes, PostgreSQL, and Redis behind a proxy."""

import contextlib
import subprocess
import time
from dataclasses import dataclass

import httpx
import redis

from shared._settings.models import Settings
from shared.streams.layout import service_key
from tests.support.fork_server import ForkedProcess, start_module
from tests.support.lossy_proxy import LossyProxy
from tests.support.ports import free_port
from tests.support.postgres_server import PostgresServer
from tests.support.redis_server import RedisServer
from tests.support.sentinel_set import SentinelSet
from tests.support.stacks import environment_for, settings_on_free_ports
from tests.support.waiting import until

WORKERS = ("game", "game", "lobby", "chat", "api")
PATIENCE_S = 90


@dataclass(eq=False)
class Member:
    service: str
    settings: Settings
    process: ForkedProcess | subprocess.Popen


class Cluster:
    def __init__(self, folder, overrides, mutation=None, has_sentinels=False):
        self.members = []
        self.gateway_kills = []  # Each is a pair of the time and an index into `gateways`.
        self.promotions = []  # Each is the time at which a replica was promoted.
        self._argv = ("tests.faults.mutant", mutation) if mutation else ("parlour",)
        with contextlib.ExitStack() as stack:
            self._log = stack.enter_context((folder / "services.log").open("ab"))
            self._http = stack.enter_context(httpx.Client(trust_env=False, verify=False))
            self.postgres = stack.enter_context(contextlib.closing(PostgresServer()))
            if has_sentinels:
                self.redis = stack.enter_context(contextlib.closing(SentinelSet(folder)))
                self.proxy, redis_url = self.redis.network, self.redis.url
            else:
                self.redis = stack.enter_context(contextlib.closing(RedisServer()))
                self.proxy = stack.enter_context(contextlib.closing(LossyProxy(self.redis.socket)))
                redis_url = self.proxy.url
            stack.callback(self._kill_all)
            self.database_url = self.postgres.new_database()
            self._common = overrides | {
                "redis_url": redis_url,
                "database_url": self.database_url,
                "data_dir": folder,
            }
            self.gateways = [self._new_settings(), self._new_settings()]
            for settings in self.gateways:
                self.start("gateway", settings)
            for service in WORKERS:
                self.start(service)
            for member in self.members:
                self.await_ready(member)
            self.close = stack.pop_all().close

    def _new_settings(self):
        return settings_on_free_ports(**self._common, ops={"port": free_port()})

    def start(self, service, settings=None):
        settings = settings or self._new_settings()
        member = Member(service, settings, self._spawn(service, settings))
        self.members.append(member)
        return member

    def _spawn(self, service, settings):
        argv = [*self._argv, "run", service]
        return start_module(*argv, env=environment_for(settings), stderr=self._log)

    def await_ready(self, member):
        """Wait until the service is ready.

        A service that cannot reach Redis or SQL at its start exits, so this starts it again.
        """

        def is_ready():
            if member.process.poll() is not None:
                member.process = self._spawn(member.service, member.settings)
            time.sleep(0.05)
            with contextlib.suppress(httpx.TransportError):
                url = f"http://127.0.0.1:{member.settings.ops.port}/readyz"
                return self._http.get(url).is_success

        until(is_ready, PATIENCE_S)

    def http_status(self, path):
        port = self.running("api")[0].settings.api.port
        return self._http.get(f"http://127.0.0.1:{port}{path}").status_code

    def running(self, service):
        return [member for member in self.members if member.service == service]

    def end(self, member, signal):
        self.members.remove(member)
        member.process.send_signal(signal)
        member.process.wait()

    def owners(self, service):
        """Return the workers that hold the service's leases. This waits while Redis is away."""
        key = service_key("results" if service == "api" else service, "leases")

        def read():
            with contextlib.suppress(redis.RedisError):
                return {lease.split(b":")[0] for lease in self.redis.client.hvals(key)}

        return until(read, PATIENCE_S)

    def is_idle(self):
        """Return true if no match is running or about to start, and every result is in SQL."""
        client = self.redis.client
        if client.keys("parlour:game:*:matches") or client.keys("parlour:results:0:*"):
            return False
        return not any(
            client.xrange(f"parlour:{service}:{name.decode()}", b"(" + cursor, count=1)
            for service in ("game", "results")
            for name, cursor in client.hgetall(service_key(service, "cursors")).items()
        )

    def _kill_all(self):
        for member in self.members:
            member.process.kill()
            member.process.wait()
