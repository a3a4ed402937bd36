"""Each kind of key that a release has stored in Redis must open whole. See `key_samples.py`."""

import zlib

import msgspec

from shared._games.catalogue import GameFacts
from shared._messages.teams import SetTeams
from shared._network.relay import Relay
from shared._storage.packing import Unpacker, message_decoder, pack
from shared._teams.traffic import unpack_chunk
from shared.streams import layout
from shared.streams.batches import unpack_commands, unpack_deliveries
from shared.streams.partition import Partition
from tests.hanze.dialogue import EARLIER, first_wins, in_match
from tests.stored.key_samples import kind_of, released
from tests.support.waiting import until

SAMPLES = released()


def _has_all_of(new, old):
    if isinstance(old, dict):
        return all(key in new and _has_all_of(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) >= len(old) and all(map(_has_all_of, new, old))
    return new == old


def assert_nothing_is_lost(value, stored):
    """Today's code may add fields when it packs the value again, but it must drop none."""
    assert _has_all_of(*(msgspec.msgpack.decode(blob[1:]) for blob in (pack(value), stored)))


def test_every_collection_has_a_sample_that_opens_whole(serve, monkeypatch):
    declared, declare = {}, Partition.collection

    def note_and_declare(partition, name, key_type, value_type):
        collection = declare(partition, name, key_type, value_type)
        declared[kind_of(collection.redis_key)] = value_type
        return collection

    monkeypatch.setattr(Partition, "collection", note_and_declare)
    stack = serve()
    until(lambda: stack.is_ready() and "parlour:bots:*:receipts" in declared)
    assert declared.keys() - SAMPLES.keys() == set(), "Add samples; see key_samples.py."
    for kind, value_type in declared.items():
        for stored in SAMPLES[kind][3::2]:
            assert_nothing_is_lost(Unpacker(value_type)(stored), stored)


def test_every_stream_has_a_sample_that_opens_whole():
    for service in ("lobby", "chat", "game", "results", "bots"):
        stored = SAMPLES[f"parlour:{service}:*"][-1]
        assert_nothing_is_lost(unpack_commands(stored), stored)
    for stored in SAMPLES["parlour:gateway:*:will"][3::2]:
        assert_nothing_is_lost(unpack_commands(stored), stored)
    stored = SAMPLES["parlour:gateway:*:events"][-1]
    deliveries = unpack_deliveries(stored)
    for delivery in deliveries:
        delivery.events = [message_decoder().decode(event) for event in delivery.events]
    assert_nothing_is_lost(deliveries, stored)


def test_the_other_packed_values_open_whole():
    relay, facts = SAMPLES["parlour:gateway:*:relay"][2], SAMPLES["parlour:games"][3]
    assert_nothing_is_lost(Unpacker(Relay)(relay), relay)
    assert_nothing_is_lost(Unpacker(GameFacts)(facts), facts)
    teams, chunk = SAMPLES["parlour:teams"][-1], SAMPLES["parlour:traffic:*"][-1]
    assert_nothing_is_lost(Unpacker(SetTeams)(teams), teams)
    assert_nothing_is_lost(unpack_chunk(chunk), chunk[:1] + zlib.decompress(chunk[1:]))


def test_a_server_plays_on_the_shared_keys_that_an_earlier_release_left(serve, redis_server):
    redis = redis_server.client
    for kind, command in SAMPLES.items():
        # The samples of streams and collections come from different runs, and do not fit together.
        if kind.count(":") == 1 or kind.startswith("parlour:gateway:"):
            redis.execute_command(*command)
    secret = redis.get("parlour:badge")
    stack = serve(hanze=EARLIER)
    first_wins(*in_match(stack))
    stack.recorded(1)
    assert redis.get("parlour:badge") == secret

    named = [value for value in vars(layout).values() if str(value).startswith("parlour:")]
    written = [key.decode() for key in redis.scan_iter()]
    kinds = {kind_of(key) for key in named + written if key != layout.GATEWAY_PREFIX}
    assert kinds - SAMPLES.keys() == set(), "Add samples; see key_samples.py."
