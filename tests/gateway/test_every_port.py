"""Tests bad clients on all game ports at once, beside a match on the same gateway."""

import contextlib
import random
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from gateway.service import Gateway
from tests.hanze.dialogue import first_wins, in_match
from tests.hexchess.dialogue import framed
from tests.support.bad_clients import Flood, open_socket, read_to_the_end, send_and_close
from tests.support.every_realm import IN_MATCH, MATCH_SETTINGS, REQUESTS, all_ports, is_listening
from tests.support.stacks import ProcessStack
from tests.support.waiting import until

MIB = 1 << 20
OFFERED = 64 * MIB  # The clients try to send this much to each port.
ALLOWED_GROWTH = 32 * MIB  # This limit is for all ports together.
BEGINNINGS = {"hexchess": b"Txt cx 7fffffff", "catan": b'{"Chatnachricht senden": {"Nachricht": "'}


@pytest.fixture
def stack(serve, make_settings, cleanup):
    """Give a server whose gateway has its own process, so that its memory can be measured."""
    serve(**MATCH_SETTINGS)
    stack = cleanup(ProcessStack(make_settings(**MATCH_SETTINGS), ["gateway"]))
    until(lambda: is_listening(stack))
    stack.bystanders = in_match(stack, names=("x", "o"))
    process = psutil.Process(stack.running("gateway")[0].pid)
    before = process.memory_info().rss
    stack.growth = lambda: process.memory_info().rss - before
    return stack


def assert_unharmed(stack):
    first_wins(*stack.bystanders)
    for start in IN_MATCH.values():
        start(stack)
    assert stack.growth() < ALLOWED_GROWTH


def on_every_port(stack, cleanup, behave):
    ports = [(realm, cleanup(open_socket(port))) for realm, port in all_ports(stack)]
    with ThreadPoolExecutor(len(ports)) as pool:
        return list(pool.map(lambda pair: behave(*pair), ports))


def test_junk_and_deep_nesting_harm_nobody(stack, cleanup):
    nested = b'{"Hallo": ' + b"[" * 7000 + b"]" * 7000 + b"}"
    for junk in (
        random.Random(1).randbytes(4000),
        b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n\x16\x03\x01\x00\x00\xff\xfe",
        nested + b"\n",
        b'{"a":' * 3000 + b"\n",
        b"PUTT 1:RED " + b"%" * 15_000 + b"\n",
        framed("Txt", nested.decode()).encode(),
    ):
        on_every_port(stack, cleanup, lambda _, sock, junk=junk: send_and_close(sock, junk))
    assert_unharmed(stack)


def test_an_endless_line_is_closed(stack, cleanup):
    def send_endlessly(realm, sock):
        with contextlib.suppress(ConnectionError):
            sock.sendall(BEGINNINGS.get(realm, b""))
            for _ in range(OFFERED // MIB):
                sock.sendall(b"x" * MIB)
        read_to_the_end(sock)

    on_every_port(stack, cleanup, send_endlessly)
    assert_unharmed(stack)


def test_clients_that_never_read_are_held_back(stack, cleanup):
    def send_until_blocked(realm, sock):
        requests = REQUESTS[realm] * 1000
        sock.settimeout(1)
        with pytest.raises(TimeoutError):
            for _ in range(OFFERED // len(requests)):
                sock.sendall(requests)

    on_every_port(stack, cleanup, send_until_blocked)
    assert_unharmed(stack)


def test_others_play_during_a_flood(stack, cleanup):
    floods = [
        cleanup(Flood(open_socket(port), REQUESTS[realm])) for realm, port in all_ports(stack)
    ]
    until(lambda: all(flood.answered > 2000 for flood in floods))
    assert_unharmed(stack)
    assert all(flood.is_running() for flood in floods)


def test_thousands_of_idle_sockets_harm_nobody(stack, cleanup, redis_server):
    ports = all_ports(stack)
    for _, port in ports * 500:
        cleanup(open_socket(port))
    keys = [f"parlour:lobby:{realm}:visitors" for realm in IN_MATCH]
    until(lambda: sum(map(redis_server.client.hlen, keys)) >= 500 * len(ports))
    assert_unharmed(stack)


def test_a_class_behind_one_address_is_admitted_on_every_port(serve, monkeypatch):
    """Loopback addresses have no limit, so the gateway is made to see another address."""
    admit, admitted = Gateway.admit, []

    def admit_from_school(gateway, connection, port, _):
        connection._address = "192.0.2.1"
        admitted.append(admit(gateway, connection, port, connection._address))
        return admitted[-1]

    monkeypatch.setattr(Gateway, "admit", admit_from_school)
    stack = serve(**MATCH_SETTINGS)
    limit = stack.settings.gateway.max_per_address
    for _, port in all_ports(stack):
        with contextlib.ExitStack() as held:
            admitted.clear()
            for _ in range(300):
                held.enter_context(open_socket(port))
            until(lambda: len(admitted) == 300)
            assert all(admitted)
        until(lambda: not stack.services["gateway"]._per_address)

    with contextlib.ExitStack() as held:
        admitted.clear()
        for _ in range(limit + 1):
            held.enter_context(open_socket(stack.port("hanze")))
        until(lambda: len(admitted) > limit)
        assert admitted.count(0) == 1
