"""Tests in which role a Redis or a Sentinel comes back.

These tests mostly wait, so only `make test-deploy` runs them.
"""

import os

import pytest

from tests.deploy.members import Members, kill, start
from tests.support.waiting import until

pytestmark = pytest.mark.docker


@pytest.fixture
def members(tmp_path):
    members = Members(tmp_path)
    try:
        start(*members.all)
        assert members.settled() is members.redises[0]
        yield members
    finally:
        kill(*members.all)


def lose_the_end(member):
    file = max(member.folder.glob("appendonlydir/*.incr.aof"))
    os.truncate(file, file.stat().st_size - 10)


@pytest.mark.parametrize("lose", [lose_the_end, lambda member: member.lose_volume()])
def test_a_primary_that_is_back_at_once_with_less_data_becomes_a_replica(members, lose):
    entry, first = members.write(), members.redises[0]
    first.kill()
    lose(first)
    first.start()
    assert members.settled() is not first and members.all_have(entry)


def test_a_cold_start_after_a_failover_has_the_newest_data_though_a_sentinel_forgot(members):
    first, *others = members.redises
    first.kill()
    entry, second = members.write(*others), members.settled(*others)
    kill(*members.all)
    members.sentinels[0].lose_volume()
    start(first, *members.sentinels[:2])
    until(lambda: first.says("Starting as a replica"))
    start(*others, members.sentinels[2])
    assert members.settled() is second and members.all_have(entry)
    for sentinel in members.sentinels:
        assert sentinel.client.sentinel_master("parlour")["num-other-sentinels"] == 2


@pytest.mark.parametrize("stale", [1, 2])
def test_a_cold_start_with_an_empty_primary_takes_the_newest_replica(members, stale):
    first, newest = members.redises[0], members.redises[3 - stale]
    members.write()
    members.redises[stale].kill()
    entry = members.write(first, newest)
    kill(*members.all)
    first.lose_volume()
    start(*members.all)
    assert members.settled() is newest and members.all_have(entry)


def test_a_restarted_replica_is_not_promoted_and_a_cold_start_needs_only_one(members):
    first, stale, other = members.redises
    stale.kill()
    entry = members.write(first, other)
    kill(*members.all)
    start(stale, *members.sentinels)
    until(lambda: any(one.says("-failover-abort-no-good-slave") for one in members.sentinels))
    assert not stale.is_ready()
    first.start()
    assert members.settled(first, stale) is first
    other.start()
    assert members.all_have(entry)


def test_replicas_take_over_though_the_sentinels_were_long_away_with_the_primary(members):
    entry, (first, replica, _) = members.write(), members.redises
    kill(first, *members.sentinels)
    lose_the_end(first)
    until(lambda: replica.client.info().get("master_link_down_since_seconds", 0) > 22, 60)
    start(first, *members.sentinels)
    assert members.settled() is not first and members.all_have(entry)
    assert any(one.says("-failover-abort-no-good-slave") for one in members.sentinels)


def test_a_replica_that_has_copied_the_primary_can_follow_it_at_once(members):
    entry, (first, *others) = members.write(), members.redises
    kill(*members.all)
    start(*members.all)
    until(lambda: first.says("Starting as the primary"))
    # The Sentinels die before they can tell the replicas that no failover is under way.
    kill(*members.sentinels)
    until(lambda: all(one.says("sync: Finished with success") for one in others))
    first.kill()
    start(*members.sentinels)
    assert entry in dict(members.settled(*others).client.xrange("moves"))
