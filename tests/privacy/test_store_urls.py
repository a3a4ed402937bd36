"""Tests that a password in a store's URL works as it was typed, and is never printed."""

import asyncio
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from redis.asyncio.connection import parse_url
from sqlalchemy import make_url

from api_service.storage.database import migrate, open_database
from shared._settings.loading import AllSettings
from shared._settings.store_urls import with_escaped_password, without_secrets
from shared.errors import SetupError
from shared.streams.link import require_redis
from tests.hanze.dialogue import first_wins, in_match
from tests.support.ports import free_port

PASSWORDS = ["xqz/xqz", "77777/xqz", "xqz#xqz", "xqz?xqz", "xqz@xqz/xqz", "[xqz]", "xqz:xqz"]


@given(st.text("ab1/?#@:[]+= ä", min_size=1), st.booleans())
def test_any_password_is_read_whole_whether_it_was_escaped_or_not(password, escaped):
    typed = quote(password, safe="") if escaped else password
    redis, sql = f"redis://:x{typed}@host:1/2", f"postgresql://me:x{typed}@host/db?sslmode=allow"
    assert parse_url(with_escaped_password(redis))["password"] == f"x{password}"
    assert make_url(with_escaped_password(sql)).password == f"x{password}"
    assert without_secrets(redis) == "redis://host:1/2"


@pytest.mark.parametrize(
    "url",
    ["redis://host?password=a@b", "unix:///tmp/a@b/redis.sock", "postgresql://me@/db?host=/a"],
)
def test_an_at_sign_elsewhere_is_left_alone(url):
    assert with_escaped_password(url) == url


@pytest.mark.parametrize("password", PASSWORDS)
def test_no_part_of_a_password_is_in_an_error(password):
    place = f"127.0.0.1:{free_port()}"
    for url in (f"redis://:{password}@{place}", f"redis://:{password}@{place}x"):
        with pytest.raises(SetupError) as redis:
            asyncio.run(require_redis(AllSettings(redis_url=url), patience_s=0))
        assert "xqz" not in str(redis.value) and "77777" not in str(redis.value)
    with pytest.raises(SetupError, match=place) as sql:
        migrate(open_database(AllSettings(database_url=f"postgresql://me:{password}@{place}/db")))
    assert "xqz" not in str(sql.value) and "77777" not in str(sql.value)


def test_a_url_that_asks_for_resp3_works(serve, redis_server):
    stack = serve(redis_url=f"{redis_server.url}?protocol=3", hanze={"first_mover": "earlier"})
    first_wins(*in_match(stack))
    stack.recorded(1)
