"""Tests bad clients on the HTTP port, beside players whose results the same process records."""

import contextlib
import random

import pytest

from tests.hanze.dialogue import EARLIER, first_wins, in_match
from tests.support.bad_clients import Flood, open_socket, read_to_the_end, send_and_close
from tests.support.waiting import until

REQUEST = b"GET /healthz HTTP/1.1\r\nHost: parlour\r\n\r\n"


@pytest.fixture
def stack(serve):
    return serve(hanze=EARLIER)


@pytest.fixture
def connect(stack, cleanup):
    return lambda: cleanup(open_socket(stack.settings.api.port))


def assert_unharmed(stack):
    first_wins(*in_match(stack))
    stack.recorded(1)


def test_junk_deep_nesting_and_an_endless_line_are_refused(stack, connect):
    send_and_close(connect(), random.Random(1).randbytes(4000))
    nested = stack.http.post("/api/tournaments", content=b"[" * 100_000)
    assert nested.status_code == 401
    endless = connect()
    with contextlib.suppress(ConnectionError):
        endless.sendall(b"GET /" + b"x" * (64 << 20))
    read_to_the_end(endless)
    assert_unharmed(stack)


def test_others_are_served_beside_a_flood_and_a_client_that_never_reads(stack, connect, cleanup):
    deaf, requests = connect(), REQUEST.replace(b"/healthz", b"/openapi.json") * 1000
    deaf.settimeout(1)
    with pytest.raises(TimeoutError):
        for _ in range(2000):  # This would send 90 MB.
            deaf.sendall(requests)
    flood = cleanup(Flood(connect(), REQUEST))
    until(lambda: flood.answered)
    assert_unharmed(stack)


def test_a_class_is_served_beside_five_thousand_idle_sockets(stack, connect):
    table = in_match(stack)
    (match,) = stack.get("/api/matches")["matches"]
    watcher = connect()
    watcher.sendall(REQUEST.replace(b"/healthz", b"/api/live?match=%d" % match["id"]))
    assert watcher.recv(15) == b"HTTP/1.1 200 OK"
    for _ in range(5000):
        connect()
    pupils = [connect() for _ in range(300)]
    for pupil in pupils:
        pupil.sendall(REQUEST)
    assert {pupil.recv(15) for pupil in pupils} == {b"HTTP/1.1 200 OK"}
    first_wins(*table)
    assert any(b"event: end" in line for line in watcher.makefile("rb"))
