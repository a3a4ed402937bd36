"""Tests that no client can stop a clock or get another dropped, and that no outage costs a turn."""

import socket
import threading
import time

import pytest

from parlour.services import SERVICES
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.support.bad_clients import Flood
from tests.support.every_realm import IN_MATCH, MATCH_SETTINGS, REQUESTS, await_bytes
from tests.support.stacks import ProcessStack, ThreadStack
from tests.support.waiting import PATIENCE_S

CLOCK_S = 2
CLOCKS = {
    "hanze": MATCH_SETTINGS["hanze"] | {"turn_seconds": CLOCK_S},
    "hexchess": {"turn_seconds": CLOCK_S},
    "okey": MATCH_SETTINGS["okey"] | {"turn_seconds": CLOCK_S},
    "catan": {"turn_seconds": CLOCK_S},
    "roborally": {"choice_seconds": CLOCK_S},
}
TIME_IS_UP = {
    "hanze": b"Turn timelimit reached",
    "hexchess": b"has lost",
    "okey": b"STAT",
    "catan": b"Bauvorgang",
    "roborally": b"TIMEOUT",
}


@pytest.mark.parametrize("reads", [True, False], ids=["reading", "never reading"])
def test_a_flood_holds_off_no_time_out(serve, cleanup, reads):
    stack, witnesses = serve(**CLOCKS), {}
    for realm, start in IN_MATCH.items():
        flooder, witnesses[realm], *_ = start(stack)
        cleanup(Flood(flooder.socket, REQUESTS[realm], reads=reads))
    for realm, witness in witnesses.items():
        await_bytes(witness, TIME_IS_UP[realm])


def test_slow_questions_buy_no_time_for_a_move(serve):
    starter, *_ = okey.from_starter(okey.in_game(serve(okey=okey.QUICK | {"turn_seconds": 1})))
    starter.send(*["HIGH"] * 16)  # Each request waits for the recorder's next batch.
    for _ in range(12):
        starter.skip_to("+HIGH")
    assert starter.discard()[0] == "f"


def test_leaving_and_joining_again_holds_off_no_time_out(serve):
    _, hopper, witness, _ = okey.from_starter(okey.in_game(serve(**CLOCKS)))
    give_up_at = time.monotonic() + PATIENCE_S
    while not any(line.startswith("STAT") for line in witness.unread()):
        assert time.monotonic() < give_up_at, "the clock stands still"
        # The client returns so quickly that its seat is hardly ever vacant.
        hopper.send("LLOB", "JLOB 1")
        hopper.skip_to("+JLOB")
        time.sleep(0.2)


def test_a_turn_of_two_steps_outlasts_a_worker_that_stands_still(make_settings, cleanup):
    settings = make_settings(okey=okey.QUICK | {"turn_seconds": 3})
    workers = cleanup(ProcessStack(settings, ["game"]))
    stack = cleanup(ThreadStack(settings, services=SERVICES.keys() - {"game"}))
    starter, second, *_ = okey.from_starter(okey.in_game(stack))
    starter.discard()
    second.skip_to("STAT")
    with workers.frozen("game"):
        second.say("DRAW", "m")
        time.sleep(3.5)
    second.hand.append(second.hear()[1])
    time.sleep(0.3)  # The player thinks.

    assert second.discard()[0] == "t"


def test_echoes_of_refused_moves_do_not_get_a_slow_reader_dropped(serve):
    stack = serve(gateway={"max_unread_bytes": 4096})
    slow, pest, third = hexchess.in_game(stack, ("slow", "p" * 20, "third"))
    # A smaller buffer would lose packets, and TCP would wait ever longer before it resends them.
    slow.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65_536)
    third.say("Lob", "L")
    move = hexchess.framed("Mov", "*" + " 00000000000000000001" * 4)
    sender = threading.Thread(target=pest.send, args=[move] * 4000 + [hexchess.framed("Bel", "")])
    sender.start()
    pest.skip_to("Bel")
    sender.join()

    slow.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
    slow.say("Bel")
    heard = list(iter(slow.line, ("Bel", "Ans")))
    assert 0 < len(heard) < 4000  # The reader was really behind, so it was spared some echoes.
