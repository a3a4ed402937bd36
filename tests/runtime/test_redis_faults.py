"""Tests a Redis that is killed, loses data, fills up or loses its connections.

Each test runs with the embedded server and with the installed one.
"""

import shutil

import pytest

from shared.streams.layout import _INSTALLED_GAMES, GAME_FACTS
from tests.hanze.dialogue import (
    EARLIER,
    YOUR_TURN,
    ended,
    first_wins,
    greeted,
    in_match,
    logged_in,
    lose_match_and_play_anew,
    moved,
    pair,
    play,
)
from tests.support.lossy_proxy import LossyProxy
from tests.support.tournaments import Admin
from tests.support.waiting import until

pytestmark = pytest.mark.parametrize("redis_server", ["embedded", "system"], indirect=True)


def test_a_restart_keeps_connections_matches_and_commands_sent_meanwhile(serve, redis_server):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    play(alice, bob, [0, 3])
    redis_server.kill()
    alice.send("move 1")
    assert stack.http.get("/readyz").json()["missing"] == ["redis"]
    redis_server.start()

    alice.expect("OK", moved("alice", 1))
    bob.expect(moved("alice", 1), YOUR_TURN)
    assert play(bob, alice, [4, 2]) == ended("LOSS", 1, -1)
    stack.recorded(1)


def test_an_outage_longer_than_the_lapse_evicts_nobody(serve, redis_server):
    stack = serve(hanze=EARLIER, streams={"gateway_lapse_seconds": 3})
    table = in_match(stack)
    # Turning every stored time back is the same as waiting.
    redis_server.client.eval(
        "redis.call('DECRBY', 'parlour:pulse', 60000) "
        "for _, id in ipairs(redis.call('HKEYS', 'parlour:gateways')) do "
        "redis.call('HINCRBY', 'parlour:gateways', id, -60000) end",
        0,
    )
    pulse = int(redis_server.client.get("parlour:pulse"))
    until(lambda: int(redis_server.client.get("parlour:pulse")) > pulse)
    first_wins(*table)


@pytest.mark.parametrize("lost", ["request", "reply"])
@pytest.mark.parametrize("script", ["PUBLISH", "COMMIT"])
def test_a_write_whose_link_is_cut_takes_effect_once(serve, redis_server, cleanup, script, lost):
    proxy = cleanup(LossyProxy(redis_server.socket))
    stack = serve(hanze=EARLIER, redis_url=proxy.url)
    alice, bob = in_match(stack)
    proxy.cut_next(script, carrying=b"duel.", lose=lost)
    first_wins(alice, bob)
    assert proxy.cuts == 1
    assert alice.ask("unsubscribe") == bob.ask("unsubscribe") == "OK", "a line came twice"


@pytest.mark.parametrize("comes_back", ["empty", "older", "flushed"])
def test_matches_that_redis_has_forgotten_are_aborted_and_new_ones_work(
    serve, redis_server, tmp_path, comes_back
):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    stored = redis_server.folder / "appendonlydir"
    shutil.copytree(stored, tmp_path / "backup")
    play(alice, bob, [0, 3])
    if comes_back == "flushed":
        redis_server.client.flushall()
    else:
        redis_server.kill()
        shutil.rmtree(stored)
        if comes_back == "older":
            shutil.copytree(tmp_path / "backup", stored)
        redis_server.start()

    lose_match_and_play_anew(stack, alice, bob)
    assert stack.get("/api/players/alice")["games"][0]["played"] == 1


def test_full_memory_stops_new_matches_but_not_running_ones(serve, redis_server, capsys):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    carol = logged_in(stack, "carol")
    redis_server.client.config_set("maxmemory", 1)
    until(lambda: carol.ask("subscribe Reversi") == "ERR Server cannot start new matches now")
    assert "Redis's memory is full" in capsys.readouterr().out
    first_wins(alice, bob)
    stack.recorded(1)

    redis_server.client.config_set("maxmemory", 0)
    until(lambda: carol.ask("subscribe Reversi") == "OK")
    first_wins(*pair(alice, bob))


def test_full_memory_does_not_stop_signs_of_life(serve_processes, redis_server):
    serve_processes()
    redis = redis_server.client
    (advert,) = until(lambda: redis.keys("parlour:gateway:*:relay"))
    redis.config_set("maxmemory", 1)
    redis.delete(advert, _INSTALLED_GAMES, GAME_FACTS)
    until(lambda: redis.exists(advert, _INSTALLED_GAMES, GAME_FACTS) == 3)
    assert redis.pttl(advert) > 0


def test_with_full_memory_a_server_starts_and_its_admin_can_act(serve, redis_server):
    redis_server.client.config_set("maxmemory", 1)
    stack = serve()
    alice = logged_in(stack, "alice")
    Admin(stack).do("/api/admin/realms/hanze/kick", player="alice")
    assert alice.rest() == b""
    refused = stack.http.post("/api/play/opponents?game=reversi")
    assert refused.status_code == 503
    assert "memory is full" in refused.json()["detail"]


def test_nothing_of_a_finished_match_or_a_gone_player_stays_in_redis(serve, redis_server):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack, "Reversi")
    play(alice, bob, [26, 18, 10, 34, 44, 9, 0, 37, 46, 38, 30, 20])
    assert redis_server.client.keys("parlour:game:*:chunks")
    for client in (alice, bob, greeted(stack)):
        client.close()
    stack.recorded(1)

    def leftovers():
        redis = redis_server.client
        hashes = redis.scan_iter("parlour:*:*:*", _type="hash")
        long_streams = [key for key in redis.scan_iter(_type="stream") if redis.xlen(key) > 1]
        return long_streams + [key for key in hashes if not key.endswith((b"counters", b"will"))]

    until(lambda: not leftovers())
