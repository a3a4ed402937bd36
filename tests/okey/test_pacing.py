"""Tests pacing, pings and the idle timeout, over real sockets and beside hostile clients."""

import contextlib
import socket
import threading
import time
from itertools import pairwise

import pytest

from gateway.connection import Connection
from shared.realms.okey.tokens import encode
from tests.okey.dialogue import QUICK, OkeyClient, connect, in_game, logged_in, seated
from tests.support.waiting import until


@pytest.fixture
def writes(monkeypatch):
    """Give a record of what the gateway wrote, and when.

    A client could not measure this, because it sees shorter gaps if it is scheduled late.
    """
    log, write = [], Connection._write_now

    def write_and_log(connection, data):
        log.append((time.monotonic(), data))
        write(connection, data)

    monkeypatch.setattr(Connection, "_write_now", write_and_log)
    return log


@contextlib.contextmanager
def repeating(*actions):
    """Run each action over and over, each in its own thread."""
    stop = threading.Event()

    def repeat(action):
        while not stop.is_set():
            action()

    threads = [threading.Thread(target=repeat, args=[action]) for action in actions]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def test_every_line_is_written_alone_a_gap_after_the_last_pings_included(serve, writes):
    client = serve(okey={"ping_seconds": 0.05}).connect("okey")
    client.send("LOGI ant", "JLOB 1", *["PING"] * 30, "LOGO")
    lines = client.rest().splitlines(keepends=True)
    assert lines == [data for _, data in writes]
    assert lines[0] == b"PING\r\n" and lines.count(b"PING\r\n") > 1
    assert lines.count(b"+PING\r\n") == 30 and lines[-1] == b"+LOGO\r\n"
    assert min(later - earlier for (earlier, _), (later, _) in pairwise(writes)) >= 0.02


@pytest.mark.parametrize("gap_ms", [0, 1])
def test_a_client_that_sends_a_flood_and_hangs_up_gets_every_answer_in_order(serve, gap_ms):
    client = connect(serve(okey=QUICK | {"line_gap_ms": gap_ms}))
    client.send(*(f"NAME n{number} {'debug' * 20}" for number in range(400)))
    client.socket.shutdown(socket.SHUT_WR)
    client.expect(*(f"+NAME n{number}" for number in range(400)))
    assert client.raw_line() == b""


def test_only_whole_lines_keep_a_connection_open(serve):
    stack = serve(okey={"idle_seconds": 1, "ping_seconds": 0.1, "line_gap_ms": 1})
    lively, dribbler = seated(stack, ["lively", "dribbler"])
    began = time.monotonic()
    dribbler.send("+PING")

    def has_left():
        with contextlib.suppress(OSError):
            dribbler.socket.sendall(b"x")
        return "LEFT dribbler" in lively.unread()

    until(has_left)
    assert time.monotonic() - began >= 1


def test_waiting_for_a_service_is_no_silence(serve_processes):
    stack = serve_processes(okey={"idle_seconds": 0.5, "ping_seconds": 0.1})
    with stack.frozen("lobby"):
        client = stack.connect("okey")
        client.send("LOGI ant")
        client.expect(*["PING"] * 12)
    assert client.skip_to("+") == "+LOGI ant"


def test_a_client_that_floods_and_never_reads_is_closed(serve):
    stack = serve(okey={"idle_seconds": 1, "ping_seconds": 0.1, "line_gap_ms": 1})
    deaf, other = seated(stack, ["deaf", "other"])
    request = f"CATC w hi {'n' * 16_000}\r\n".encode()  # The answer is as long as the request.

    def flood():
        with contextlib.suppress(OSError):
            deaf.socket.send(request)

    deaf.socket.settimeout(0.05)
    with repeating(flood):
        until(lambda: "LEFT deaf" in other.unread())


def test_a_line_past_the_limit_closes_the_connection(serve):
    client = connect(serve(okey=QUICK))
    client.socket.sendall(b"x" * 20_000)
    assert client.raw_line() == b""


def test_answers_longer_than_the_limit_on_unread_bytes_reach_a_client_that_reads(serve):
    client = logged_in(serve(okey=QUICK, gateway={"max_unread_bytes": 1024}), "ant")
    client.send(*[f"CATC w hi {'n' * 5000}"] * 20)
    client.expect(*[f'+CATC w "%" {"n" * 5000} f'] * 20)


def test_a_burst_of_chat_from_several_players_arrives_whole_and_in_order(serve):
    stack = serve(okey=QUICK | {"line_gap_ms": 3})
    listener, *speakers = (logged_in(stack, name) for name in ("ear", "a", "b", "c"))
    for speaker in speakers:
        speaker.send(*(f"CATC w {number} ear" for number in range(40)))
    heard = [listener.hear() for _ in range(120)]
    for name in "abc":
        assert [int(text) for _, _, text, sender in heard if sender == name] == list(range(40))


def test_spam_from_others_neither_drops_nor_starves_a_player(serve, main_stack):
    stack = serve(okey=QUICK | {"line_gap_ms": 10}, gateway={"max_unread_bytes": 2048})
    ant, bee, cat, dog = in_game(stack)
    dog.request("LLOB")
    visits = []

    def hit_and_run(*lines):
        """Send the lines from a new connection, which no earlier pacing holds up."""
        with contextlib.closing(OkeyClient(stack.port("okey"))) as spammer:
            spammer.send("LOGI spam", *lines)
            spammer.skip_to("+LOGI")
        visits.append(lines)

    def request_like_the_real_client(player, *tokens):
        player.say(*tokens)
        while (heard := player.hear())[0] != f"+{tokens[0]}":
            if heard[0] in ("STAT", "JOND", "LEFT"):
                player.send("RNAM")
        return heard[1:]

    with repeating(
        lambda: hit_and_run(*["JLOB 1", "NAME x", "NAME y", "LLOB"] * 7),
        lambda: hit_and_run(*[f"CATC b {'x' * 400}"] * 30),
    ):
        until(lambda: len(visits) > 30)
        for player in (ant, bee, cat):
            if player is not ant:
                player.hand += request_like_the_real_client(player, "DRAW", "m")
            move = "PUTT", player.hand.pop(), encode(player.hand)
            assert request_like_the_real_client(player, *move) == ["t", "f"]

    until(lambda: dog.request("LPLA") == ["ant bee cat dog"])
    names = [line for line in ant.unread() if line.startswith("NAMS")]
    assert names[-1] == encode(["NAMS", encode(["ant", "bee", "cat", ""])])
