"""Tests that busy services make fewer batches, and that this delays nothing that is urgent."""

import asyncio
import math

import pytest

from api_service.recording import recorder
from shared._messages.common import Command, Delivery, LinkAlive, Refused
from shared._storage.packing import pack
from shared.streams import _batch_delay as batch_delay
from shared.streams.layout import Layout
from shared.streams.outbox import Outbox
from shared.streams.partition import Partition
from shared.streams.worker import Worker
from tests.api.results import played
from tests.support.waiting import PATIENCE_S, until

STREAM = "parlour:results:0"


class Counter(Partition):
    """A partition that delays every commit that it may, and announces its count only if asked."""

    def __init__(self, context):
        super().__init__(context)
        self.counts = self.collection("counts", str, int)

    def handle(self, command):
        self.counts.put("all", self.counts.get("all", 0) + 1)
        if command.body.conn:
            self.outbox.post("announced", LinkAlive(self.counts["all"]))

    def commit_delay_s(self):
        return math.inf


@pytest.mark.parametrize("ending", ["stays", "is stopped", "loses its lease"])
def test_commands_whose_commit_was_put_off_count_once(redis_server, make_settings, ending):
    redis, settings, loaded = redis_server.client, make_settings(), []

    def start():
        stop = asyncio.Event()
        worker = Worker("results", settings, lambda at: loaded.append(Counter(at)) or loaded[-1])
        return stop, asyncio.create_task(worker.run(stop))

    async def run():
        stop, task = start()
        redis.xadd(STREAM, {"m": pack([Command(0, LinkAlive(0))] * 3)})
        await asyncio.to_thread(until, lambda: loaded and loaded[0].counts.get("all") == 3)
        assert not redis.exists(f"{STREAM}:counts", "parlour:results.cursors")
        if ending == "is stopped":
            stop.set()
            await task
            stop, task = start()
        elif ending == "loses its lease":
            redis.delete("parlour:results.leases")
            await asyncio.to_thread(until, lambda: len(loaded) == 2)
        redis.xadd(STREAM, {"m": pack([Command(0, LinkAlive(1))])})
        await asyncio.to_thread(until, lambda: redis.xlen("announced"))
        stop.set()
        await task

    asyncio.run(run())
    assert [fields[b"m"] for _, fields in redis.xrange("announced")] == [
        pack([Command(0, LinkAlive(4))])
    ]
    assert redis.hget(f"{STREAM}:counts", "all") == pack(4)


def test_a_request_for_results_ends_the_wait_for_a_larger_batch(serve, redis_server, monkeypatch):
    monkeypatch.setattr(recorder, "_COMMIT_DELAY_S", math.inf)
    stack = serve()
    results = [Command(0, played("alice", "bob")) for _ in range(50)]
    redis_server.client.xadd(STREAM, {"m": pack(results)})
    until(lambda: stack.services["api"]._recorder._batch.commands == 50)
    stack.recorded(50)


def test_the_results_of_many_players_are_not_gathered(serve, redis_server, monkeypatch):
    monkeypatch.setattr(recorder, "_COMMIT_DELAY_S", math.inf)
    serve()
    results = [Command(0, played(f"a{number}", f"b{number}")) for number in range(101)]
    entry = redis_server.client.xadd(STREAM, {"m": pack(results)})
    until(lambda: redis_server.client.hget("parlour:results.cursors", "0") == entry)


@pytest.mark.parametrize("case", ["answered", "unanswered", "thinking clients"])
def test_a_busy_gateway_waits_for_answers_only_briefly_and_for_quick_clients(monkeypatch, case):
    if case != "unanswered":
        monkeypatch.setattr(batch_delay, "_MOST_S", 2 * PATIENCE_S)

    async def run():
        ended = asyncio.Event()
        pause = batch_delay.BatchDelay(ended.set)
        pause.begin(1)
        assert not pause.is_on
        pause.quick_replies = 0 if case == "thinking clients" else 9
        pause.begin(9)
        pause.note([Delivery(conn, [], done=case == "answered") for conn in range(8)])
        assert pause.is_on
        await asyncio.wait_for(ended.wait(), PATIENCE_S)
        assert not pause.is_on

    asyncio.run(run())


def test_only_a_refusal_from_its_own_handler_answers_a_command(make_settings):
    outbox = Outbox(Layout(make_settings()))
    here, elsewhere = 1 << 32 | 1, 2 << 32 | 1
    outbox.tell_all([here, elsewhere], Refused("earlier", ""))
    outbox.tell(here, Refused("own", ""))
    for outbox.waiting in (here, elsewhere):
        outbox.conclude(outbox.waiting, 1)
    assert {
        gateway: [(one.done, one.refusal) for one in deliveries]
        for gateway, deliveries in outbox.by_gateway().items()
    } == {1: [(True, 2)], 2: [(True, 0)]}
