import contextlib
import gc
import shutil

import pytest
from hypothesis import HealthCheck, settings

from api_service.storage.database import database_file, migrate, open_database
from parlour.services import SERVICES
from shared._settings.loading import AllSettings
from tests.support.postgres_server import PostgresServer
from tests.support.redis_server import RedisServer
from tests.support.stacks import ProcessStack, ThreadStack, settings_on_free_ports
from tests.support.waiting import require, until

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_collection_finish():
    """Keep the garbage collector from searching the imported modules again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def redis_server(request):
    """Start a Redis for this test alone, which the test may kill or reconfigure.

    It is the embedded server. The indirect parameter "system" chooses the installed `redis-server`.
    """
    system = getattr(request, "param", None) == "system"
    program = require(shutil.which("redis-server"), "redis-server") if system else None
    with contextlib.closing(RedisServer(program)) as server:
        yield server


@pytest.fixture(scope="session")
def _shared_redis():
    with contextlib.closing(RedisServer()) as server:
        yield server


@pytest.fixture
def _redis_url(request):
    """Give the URL of an empty Redis: the test's `redis_server` if it has one, or the shared."""
    if "redis_server" in request.fixturenames:
        yield request.getfixturevalue("redis_server").url
    else:
        with request.getfixturevalue("_shared_redis").borrowed() as url:
            yield url


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    """Give the path of an empty SQLite database with the latest schema, for tests to copy."""
    settings = AllSettings(data_dir=tmp_path_factory.mktemp("template"))
    migrate(engine := open_database(settings))
    engine.dispose()
    return database_file(settings)


@pytest.fixture(scope="session")
def postgres():
    with contextlib.closing(PostgresServer()) as server:
        yield server


@pytest.fixture
def make_settings(_redis_url, tmp_path):
    """Give a function that makes settings with free ports, an empty Redis and a new data folder.

    Its arguments are nested as in the TOML file: `make_settings(hanze={"dialect": "classic"})`.
    """

    def make(**overrides):
        gateway = {"drain_seconds": 0} | overrides.pop("gateway", {})
        defaults = {"redis_url": _redis_url, "data_dir": tmp_path, "gateway": gateway}
        return settings_on_free_ports(**defaults | overrides)

    return make


@pytest.fixture
def cleanup(_redis_url):
    """Give a function that has its argument closed after the test, while Redis still runs."""
    with contextlib.ExitStack() as stack:
        yield lambda thing: stack.enter_context(contextlib.closing(thing))


@pytest.fixture
def _make_migrated_settings(make_settings, sqlite_template):
    """Work as `make_settings` does, and copy the template to where SQLite has no file yet."""

    def make(**overrides):
        settings = make_settings(**overrides)
        file = database_file(settings)
        if file and file.parent.is_dir() and not file.exists():
            shutil.copyfile(sqlite_template, file)
        return settings

    return make


@pytest.fixture
def serve(_make_migrated_settings, cleanup):
    """Give a function that starts the whole server in a thread of this process.

    It takes the arguments of `make_settings`, and `forgetful` as `ThreadStack` does.
    """

    def start(forgetful=False, **overrides):
        return cleanup(ThreadStack(_make_migrated_settings(**overrides), forgetful))

    return start


@pytest.fixture
def serve_processes(_make_migrated_settings, cleanup):
    """Give a function that starts the whole server as processes.

    It takes the arguments of `make_settings`, and in `extra` the names of further services to
    start.
    """

    def start(extra=(), **overrides):
        stack = cleanup(ProcessStack(_make_migrated_settings(**overrides), (*SERVICES, *extra)))
        until(stack.is_ready, patience_s=90)
        return stack

    return start


@pytest.fixture
def logged(capsys):
    """Give a function that waits until the services in this process have logged a text."""
    seen = []
    return lambda text: until(lambda: seen.append(capsys.readouterr().out) or text in "".join(seen))
