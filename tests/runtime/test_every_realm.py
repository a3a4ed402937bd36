"""Tests the faults that do end matches, with a match running in each of the five protocols."""

import shutil
import time

import pytest

from tests.hanze.dialogue import greeted
from tests.support.every_realm import ENDINGS, IN_MATCH, MATCH_SETTINGS, await_bytes, is_listening
from tests.support.stacks import ProcessStack
from tests.support.waiting import until


class FirstElsewhere:
    """Acts as a stack, but connects the first client to another gateway."""

    def __init__(self, usual, other):
        self.settings = usual.settings
        self._usual, self._next = usual, other

    def connect(self, *arguments, **options):
        stack, self._next = self._next, self._usual
        return stack.connect(*arguments, **options)


def await_empty_lobbies(redis_server):
    until(lambda: not redis_server.client.keys("parlour:lobby:*:visitors"))


def assert_counted_for_nobody(stack, reasons):
    aborted = stack.recorded(len(IN_MATCH), status="aborted")
    assert {match["reason"] for match in aborted} <= reasons
    assert stack.get("/api/players")["total"] == 0


@pytest.mark.parametrize("comes_back", ["empty", "from before the matches", "from their start"])
def test_when_redis_forgets_all_get_their_ending_and_can_play_again(
    serve, redis_server, tmp_path, comes_back
):
    stack, stored = serve(**MATCH_SETTINGS), redis_server.folder / "appendonlydir"
    shutil.copytree(stored, tmp_path / "from before the matches")
    tables = {realm: start(stack) for realm, start in IN_MATCH.items()}
    for guest in tables["catan"]:
        guest.news()
    shutil.copytree(stored, tmp_path / "from their start")
    assert greeted(stack).ask("login forgotten") == "OK"
    redis_server.kill()
    shutil.rmtree(stored)
    if comes_back != "empty":
        shutil.copytree(tmp_path / comes_back, stored)
    redis_server.start()

    for realm, players in tables.items():
        for player in players:
            last_words = player.rest()
            assert any(ending in last_words for ending in ENDINGS[realm]), realm
    assert_counted_for_nobody(stack, {"data_lost", "gateway_lost"})
    await_empty_lobbies(redis_server)
    for start in IN_MATCH.values():
        start(stack)
    until(lambda: stack.get("/api/matches", status="live")["total"] == len(IN_MATCH))


def test_a_killed_gateway_frees_its_names_and_seats_in_every_realm(
    serve, make_settings, cleanup, redis_server, record_property
):
    stack = serve(**MATCH_SETTINGS)
    doomed = cleanup(ProcessStack(make_settings(**MATCH_SETTINGS), ["gateway"]))
    until(lambda: is_listening(doomed))
    tables = {realm: start(FirstElsewhere(stack, doomed)) for realm, start in IN_MATCH.items()}
    doomed.kill("gateway")
    killed_at = time.monotonic()

    for realm, (_, *opponents) in tables.items():
        for opponent in opponents:
            await_bytes(opponent, *ENDINGS[realm])
            opponent.close()
    await_empty_lobbies(redis_server)
    record_property("names_free_after_s", time.monotonic() - killed_at)
    assert_counted_for_nobody(stack, {"gateway_lost"})
    for start in IN_MATCH.values():
        start(stack)
