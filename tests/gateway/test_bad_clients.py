"""Tests clients that misbehave beside a match, whose players must notice nothing."""

import contextlib
import socket
import struct
import threading

import pytest

from tests.hanze.dialogue import EARLIER, ended, first_wins, greeted, in_match, logged_in
from tests.support.waiting import until


@pytest.fixture
def stack(serve):
    stack = serve(hanze=EARLIER | {"private_messages": True}, chat={"burst": 100_000})
    bystanders = in_match(stack, names=("x", "o"))
    yield stack
    first_wins(*bystanders)


def online(stack, name):
    asker = greeted(stack)
    asker.send("get playerlist", "logout")
    return f'"{name}"' in asker.lines(2)[1]


def test_a_line_at_the_limit_is_read_and_a_longer_one_closes(stack):
    client = greeted(stack)
    assert client.ask("x" * 16_384) == "ERR unknown command"
    client.socket.sendall(b"x" * 16_385)
    assert client.rest() == b"ERR Payload too large\r\n"


def test_the_refusal_of_an_endless_line_is_not_lost_to_a_reset(stack):
    client = logged_in(stack, "endless")
    client.socket.sendall(b"x" * 3_000_000)
    client.expect("ERR Payload too large")
    until(lambda: not online(stack, "endless"))


def test_invalid_utf8_gets_an_error_and_the_connection_goes_on(stack):
    client = greeted(stack)
    client.socket.sendall(b"\xff\xfe\x00\nlogin Jos\xe9\nlogin Jos\xc3\xa9\n")
    client.expect("ERR unknown command", "ERR invalid name specified", "OK")


def test_a_flood_is_answered_in_full_and_in_order(stack):
    client = greeted(stack)
    lines = [f"get {n}" if n % 5 else "forfeit" for n in range(5000)]
    sender = threading.Thread(target=client.send, args=lines)
    sender.start()
    for number in range(5000):
        refusal = f"Unknown GET argument: '{number}'"
        client.expect(f"ERR {refusal if number % 5 else 'Player is not in a match currently'}")
    sender.join()


def test_a_client_that_never_reads_is_no_longer_read(stack):
    client = greeted(stack)
    client.socket.settimeout(1)
    with pytest.raises(TimeoutError):
        for _ in range(2000):  # This would send 200 MB.
            client.socket.sendall(b"help\n" * 20_000)


def test_a_client_that_lets_events_pile_up_is_dropped(stack):
    deaf, pest = logged_in(stack, "d" * 64), logged_in(stack, "p" * 64)
    deaf.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
    for _ in range(2000):
        pest.send(*[f"challenge {'d' * 64} Reversi"] * 100)
        if pest.lines(100)[-1] != "OK":
            break
    assert not online(stack, "d" * 64)


def test_a_client_that_only_stops_sending_gets_its_answers(stack):
    client = greeted(stack)
    client.socket.sendall(b"login half\nget playerlist")
    client.socket.shutdown(socket.SHUT_WR)
    assert client.rest() == b'OK\r\nOK\r\nSVR PLAYERLIST ["x", "o", "half"]\r\n'
    until(lambda: not online(stack, "half"))


def test_a_reset_connection_loses_its_match(stack):
    alice, bob = in_match(stack)
    alice.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    alice.close()
    bob.expect(ended("WIN", comment="Client disconnected"))


def test_a_peer_that_has_vanished_is_found_out(serve):
    stack = serve(gateway={"keepalive_seconds": 4})
    ghost = logged_in(stack, "ghost")
    ghost.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
    try:  # In repair mode, Linux closes a socket without telling the peer.
        ghost.socket.setsockopt(socket.IPPROTO_TCP, 19, 1)
    except OSError:
        pytest.skip("TCP_REPAIR needs Linux and CAP_NET_ADMIN")
    ghost.close()
    until(lambda: not online(stack, "ghost"))


@pytest.mark.parametrize(
    "limit", [{"gateway": {"max_connections": 2}}, {"hanze": {"max_clients": 2}}]
)
def test_one_connection_too_many_is_closed_until_another_leaves(serve, limit):
    def is_greeted():
        with contextlib.suppress(ConnectionError):
            return stack.connect("hanze").raw_line()

    stack = serve(**limit)
    first, _ = greeted(stack), greeted(stack)
    assert not is_greeted()
    first.close()
    until(is_greeted)
