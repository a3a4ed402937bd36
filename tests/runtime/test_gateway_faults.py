"""Tests two gateways, of which one is killed, frozen or stopped."""

import pytest

from tests.hanze.dialogue import EARLIER, ended, first_wins, greeted, logged_in, moved, pair
from tests.support.stacks import ProcessStack
from tests.support.waiting import until


@pytest.fixture
def two_gateways(serve, make_settings, cleanup):
    """Give a function that starts a whole server, and a second gateway in its own process."""

    def start(**settings):
        whole = serve(**settings)
        other = cleanup(ProcessStack(make_settings(**settings), ["gateway"]))

        def listens():
            try:
                return greeted(other)
            except ConnectionError:
                return False

        until(listens).close()
        return whole, other

    return start


def test_a_killed_gateways_match_counts_for_nobody_even_if_the_clock_runs_out_first(two_gateways):
    whole, other = two_gateways(
        hanze=EARLIER | {"turn_seconds": 2}, streams={"gateway_lapse_seconds": 4}
    )
    _, bob = pair(logged_in(other, "alice"), logged_in(whole, "bob"))
    other.kill("gateway")

    bob.expect(ended("WIN", comment="Client disconnected"))
    assert whole.recorded(1, status="aborted")[0]["reason"] == "gateway_lost"
    assert whole.get("/api/highscores", game="tictactoe")["entries"] == []
    assert greeted(whole).ask("login alice") == "OK"


def test_a_move_made_in_time_counts_though_its_gateway_stood_still(two_gateways):
    whole, other = two_gateways(
        hanze=EARLIER | {"turn_seconds": 2}, streams={"gateway_lapse_seconds": 60}
    )
    alice, bob = pair(logged_in(other, "alice"), logged_in(whole, "bob"))
    with other.frozen("gateway"):
        alice.send("move 4")
        _, witness = pair(logged_in(whole, "carol"), logged_in(whole, "dave"))
        # A clock that started later has run out.
        witness.expect(ended("WIN", comment="Turn timelimit reached"))

    bob.expect(moved("alice", 4))


def test_a_stopping_gateway_lets_its_match_finish_and_closes_idle_clients(two_gateways):
    whole, other = two_gateways(hanze=EARLIER, gateway={"drain_seconds": 20})
    alice, bob = pair(logged_in(other, "alice"), logged_in(whole, "bob"))
    idle, (process,) = logged_in(other, "idle"), other.running("gateway")
    process.terminate()

    assert idle.rest() == b""
    with pytest.raises(ConnectionError):
        greeted(other)
    first_wins(alice, bob)
    assert process.wait() == 0
    whole.recorded(1)


def test_a_match_that_outlasts_the_drain_is_nobodys_loss(two_gateways):
    whole, other = two_gateways(hanze=EARLIER, gateway={"drain_seconds": 0.2})
    pair(logged_in(other, "alice"), logged_in(whole, "bob"))
    other.running("gateway")[0].terminate()
    assert whole.recorded(1, status="aborted")[0]["reason"] == "gateway_stopped"
