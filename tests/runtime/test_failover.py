"""Tests that under Sentinel no client is told anything that a failover can undo.

tests/faults has the long run.
"""

import asyncio
import contextlib
import select
import signal
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from games.registry import GAMES
from shared._admin.admin_token import find_admin_token
from shared.streams.link import linked
from shared.streams.replicas import TooFewReplicas
from shared.streams.sentinel_url import parse
from shared.streams.sentinels import Primary, View
from tests.hanze.dialogue import (
    EARLIER,
    YOUR_TURN,
    ended,
    first_wins,
    in_match,
    lose_match_and_play_anew,
    moved,
    pair,
    play,
)
from tests.support.network import SERVICES
from tests.support.sentinel_set import SentinelSet
from tests.support.waiting import PATIENCE_S, until


@pytest.fixture
def redis(cleanup, tmp_path):
    return cleanup(SentinelSet(tmp_path))


def have_heard(*clients):
    return bool(select.select([client.socket for client in clients], [], [], 0)[0])


def readiness(stack):
    return stack.http.get("/readyz").json()


def await_pause(stack):
    until(lambda: readiness(stack)["missing"] == ["replicas"])


def await_recorder_reading(server):
    """Wait until the recorder has just renewed its lease.

    It then reads for half a second before it would notice a network cut by itself.
    """
    for _ in range(2):
        lease = server.client.hvals("parlour:results.workers")
        until(lambda lease=lease: server.client.hvals("parlour:results.workers") != lease)
    time.sleep(0.1)  # The replicas need this time to confirm the renewal.


async def keep_confirming(link):
    async with asyncio.timeout(PATIENCE_S):
        while True:
            # The Sentinels can be slow to confirm the primary.
            with contextlib.suppress(TooFewReplicas):
                return await link.confirm()


def results_in(server):
    return server.client.xlen("parlour:results:0")


@pytest.mark.parametrize("replicas_on_its_side", [0, 1])
def test_a_primary_that_is_cut_off_and_takes_writes_reaches_nobody(
    serve, redis, monkeypatch, replicas_on_its_side
):
    stack = serve(hanze=EARLIER, redis_url=redis.url)
    alice, bob = in_match(stack)
    play(alice, bob, [0, 3, 1, 4])
    primary, replicas = redis.primary, redis.replicas
    island = [primary, *replicas[:replicas_on_its_side]]
    mainland = [*replicas[replicas_on_its_side:], *redis.sentinels]
    for sentinel in redis.sentinels:  # With this quorum, no failover can start yet.
        sentinel.client.sentinel_set("parlour", "quorum", 4)
    rules = GAMES["tictactoe"]

    def cut_and_act(*arguments):
        monkeypatch.undo()
        redis.network.cut(island, mainland)
        rules.act(*arguments)

    monkeypatch.setattr(rules, "act", cut_and_act)
    await_recorder_reading(primary)
    alice.send("move 2")
    until(lambda: results_in(primary))
    await_pause(stack)
    assert not have_heard(alice, bob)
    assert stack.get("/api/highscores", game="tictactoe")["entries"] == []
    assert stack.http.get("/api/tournaments").status_code == 503

    for sentinel in redis.sentinels:
        sentinel.client.sentinel_set("parlour", "quorum", 2)
    redis.await_promotion(primary)
    redis.recover()
    alice.expect("OK", moved("alice", 2), ended("WIN", 1, -1))
    bob.expect(moved("alice", 2), ended("LOSS", 1, -1))
    first_wins(*pair(alice, bob))
    stack.recorded(2)


def test_the_replica_that_was_not_promoted_does_not_vouch_for_the_old_primary(serve, redis):
    """`WAIT 1` succeeds on the old primary until a Sentinel has reconfigured that replica."""
    stack = serve(hanze=EARLIER, redis_url=redis.url)
    alice, bob = in_match(stack)
    primary, (chosen, other) = redis.primary, redis.replicas
    leader, *others = redis.sentinels
    redis.network.cut([other], redis.sentinels)
    until(lambda: any(one["is_sdown"] for one in leader.client.sentinel_slaves("parlour")))
    redis.network.cut([leader], [SERVICES])  # The services will hear of the promotion only later.
    redis.network.cut([leader], [primary, *others])
    redis.network.cut([chosen, primary], others)
    redis.order_failover(leader)
    assert redis.primary is chosen
    alice.send("move 0")
    await_pause(stack)
    assert primary.ask("WAIT", 1, 1) == 1 and not have_heard(alice, bob)
    redis.recover()
    alice.expect("OK", moved("alice", 0))
    bob.expect(moved("alice", 0), YOUR_TURN)


def test_a_process_that_starts_beside_a_primary_that_was_cut_off_trusts_nothing(
    make_settings, redis
):
    """One replica and one Sentinel are cut off with it. It has dropped the other replica."""
    primary, (near, far), (lone, *most) = redis.primary, redis.replicas, redis.sentinels
    redis.network.cut([primary, near, lone, SERVICES], [far, *most])
    redis.await_promotion(primary)
    primary.ask("CLIENT", "KILL", "TYPE", "replica")  # Redis does the same after `repl-timeout`.
    until(lambda: len(primary.ask("ROLE")[2]) == 1)

    async def start():
        async with linked(make_settings(redis_url=redis.url)) as link:
            await link.confirm()

    with pytest.raises(TooFewReplicas, match="1 Sentinels confirm the primary, and 2 must"):
        asyncio.run(start())


def test_a_quiet_process_waits_again_for_a_replica_that_has_come_back(make_settings, redis):
    primary, (near, far) = redis.primary, redis.replicas

    async def confirm_twice():
        async with linked(make_settings(redis_url=redis.url)) as link:
            redis.network.cut([primary], [far])
            await keep_confirming(link)
            await asyncio.to_thread(redis.recover)
            redis.network.cut([primary, near, SERVICES], [far, *redis.sentinels])
            with pytest.raises(TooFewReplicas, match="may have been promoted"):
                await link.confirm()

    asyncio.run(confirm_twice())


def test_a_primary_that_restarts_while_a_replica_is_left_out_must_be_vouched_for(
    make_settings, redis
):
    """The other replica follows the primary again, while the first one may be being promoted."""
    primary, (near, far), (lone, *most) = redis.primary, redis.replicas, redis.sentinels
    settings = make_settings(redis_url=redis.url)

    def restart():
        redis.network.cut([primary, near, lone, SERVICES], [far, *most])
        primary.kill()
        primary.start()
        until(lambda: any(int(offset) for *_, offset in primary.ask("ROLE")[2]))

    async def confirm_twice():
        async with linked(settings) as link:
            redis.network.cut([primary], [far])
            await keep_confirming(link)
            await asyncio.to_thread(restart)
        async with linked(settings) as link:
            with pytest.raises(TooFewReplicas, match="may have been promoted"):
                await link.confirm()

    asyncio.run(confirm_twice())


def test_the_sentinels_word_counts_only_once_each_has_answered_after_it():
    """The third Sentinel may have begun a failover since it was asked, unknown to the others."""
    since, address = time.monotonic() - 9, ("primary", 1)
    vouching = View(since + 2, address, 1, False, since + 1, sentinels=3, replicas=2)
    answers = {1: vouching, 2: vouching, 3: replace(vouching, asked_at=since, heard_at=since - 2)}
    watch = SimpleNamespace(url=parse("redis+sentinel://s/name"), answers=answers)
    primary = Primary(watch, address, 1, is_new=False)
    assert "has not answered since" in primary.doubt(since, 1, is_strict=False)
    answers |= {key: replace(view, asked_at=time.monotonic()) for key, view in answers.items()}
    assert primary.doubt(since, 1, is_strict=False) == ""


def test_without_replicas_play_pauses_and_no_clock_runs(serve, redis, logged):
    clock_s = 4
    stack = serve(hanze=EARLIER | {"turn_seconds": clock_s}, redis_url=redis.url)
    admin = {"Authorization": f"Bearer {find_admin_token(stack.settings)}"}
    alice, bob = in_match(stack)
    primary, replicas, over_at = redis.primary, redis.replicas, time.monotonic() + clock_s + 1
    for replica in replicas:
        replica.process.send_signal(signal.SIGSTOP)
    await_pause(stack)
    why = "too few replicas of Redis are up to date: 0, and streams.replicas asks for 1"
    assert readiness(stack)["detail"] == f"Play is paused: {why}."
    logged(why)
    order = {"game": "reversi", "format": "round_robin", "players": ["ann", "ben"]}
    refusal = stack.http.post("/api/tournaments", json=order, headers=admin)
    assert (refusal.status_code, refusal.json()["detail"]) == (503, f"Play is paused: {why}.")
    until(lambda: time.monotonic() > over_at)

    replicas[0].process.send_signal(signal.SIGCONT)  # One replica is enough.
    until(stack.is_ready)
    first_wins(alice, bob)
    assert redis.primary is primary
    assert stack.get("/api/tournaments")["tournaments"] == []


def test_play_goes_on_without_any_sentinel_and_new_links_find_the_primary(serve, redis):
    stack = serve(hanze=EARLIER, redis_url=redis.url)
    table = in_match(stack)
    for sentinel in redis.sentinels:
        sentinel.kill()
    assert redis.servers[0].client.client_kill_filter(_type="normal") > 5
    first_wins(*table)
    stack.recorded(1)


def test_data_that_is_lost_all_the_same_aborts_its_matches(serve, redis):
    """One replica falls behind. Then the primary and the other replica are lost together."""
    stack = serve(hanze=EARLIER, redis_url=redis.url)
    alice, bob = in_match(stack)
    primary, (behind, ahead) = redis.primary, redis.replicas
    redis.network.cut([primary], [behind])
    play(alice, bob, [0, 3])
    primary.kill()
    ahead.kill()
    redis.await_promotion(primary)
    primary.start()
    ahead.start()
    redis.recover()
    lose_match_and_play_anew(stack, alice, bob)


def test_replicas_can_be_waited_for_without_sentinel(serve, redis):
    primary = redis.primary
    url = f"redis://127.0.0.1:{primary.port}"
    stack = serve(hanze=EARLIER, redis_url=url, streams={"replicas": 2})
    alice, bob = in_match(stack)
    redis.network.cut([primary], redis.replicas[:1])
    alice.send("move 0")
    await_pause(stack)
    assert not have_heard(alice, bob)
    redis.network.heal()
    alice.expect("OK", moved("alice", 0))
