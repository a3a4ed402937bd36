import pytest

from api_service.storage.database import migrate, open_database
from shared._settings.loading import AllSettings
from tests.support.stacks import ThreadStack


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/results.sqlite"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def empty_engine(database_url):
    engine = open_database(AllSettings(database_url=database_url))
    yield engine
    engine.dispose()


@pytest.fixture
def engine(empty_engine):
    migrate(empty_engine)
    return empty_engine


@pytest.fixture
def serve_api(make_settings, cleanup, database_url):
    """Give a function that starts the API alone, on the database of `engine`.

    The requests of the returned stack carry the admin token.
    """

    def start(**settings):
        settings = make_settings(database_url=database_url, admin_token="secret", **settings)
        stack = cleanup(ThreadStack(settings, services=("api",)))
        stack.http.headers["Authorization"] = "Bearer secret"
        return stack

    return start
