import contextlib
import shutil

import pytest
from hypothesis import HealthCheck, settings

from parlour.services import SERVICES
from tests.support.postgres_server import PostgresServer
from tests.support.redis_server import RedisServer
from tests.support.stacks import ProcessStack, ThreadStack, settings_on_free_ports
from tests.support.waiting import require, until

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture
def redis_server(request):
    """The embedded server; with the indirect parameter "system", the installed `redis-server`."""
    system = getattr(request, "param", None) == "system"
    program = require(shutil.which("redis-server"), "redis-server") if system else None
    with contextlib.closing(RedisServer(program)) as server:
        yield server


@pytest.fixture(scope="session")
def postgres():
    with contextlib.closing(PostgresServer()) as server:
        yield server


@pytest.fixture
def make_settings(redis_server, tmp_path):
    """Takes settings nested as in the TOML file: `make_settings(hanze={"dialect": "classic"})`."""

    def make(**overrides):
        gateway = {"drain_seconds": 0} | overrides.pop("gateway", {})
        defaults = {"redis_url": redis_server.url, "data_dir": tmp_path, "gateway": gateway}
        return settings_on_free_ports(**defaults | overrides)

    return make


@pytest.fixture
def cleanup(redis_server):
    with contextlib.ExitStack() as stack:
        yield lambda thing: stack.enter_context(contextlib.closing(thing))


@pytest.fixture
def serve(make_settings, cleanup):
    """Starts the whole server in a thread. Takes `forgetful` and settings."""

    def start(forgetful=False, **overrides):
        return cleanup(ThreadStack(make_settings(**overrides), forgetful))

    return start


@pytest.fixture
def serve_processes(make_settings, cleanup):
    """Starts the whole server as processes. Takes `extra` services by name, and settings."""

    def start(extra=(), **overrides):
        stack = cleanup(ProcessStack(make_settings(**overrides), (*SERVICES, *extra)))
        until(stack.is_ready, patience_s=90)
        return stack

    return start


@pytest.fixture
def logged(capsys):
    """Waits until the services in this process have logged a text."""
    seen = []
    return lambda text: until(lambda: seen.append(capsys.readouterr().out) or text in "".join(seen))
