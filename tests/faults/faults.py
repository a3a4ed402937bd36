"""Defines the faults.

Each is a function that does its damage, and returns once the cluster has recovered.
"""

import contextlib
import signal
import threading
import time
from collections import defaultdict
from functools import partial

from tests.faults.cluster import PATIENCE_S
from tests.support.network import SERVICES
from tests.support.waiting import until

_SERVICES = ("game", "lobby", "chat", "api")
_CUTS = {"request": "cut halfway", "reply": "unanswered", "time": "arrives late"}
# These bytes mark a write that carries a move.
_CARRYING = {"PUBLISH": b"duel.Place", "COMMIT": b"duel.Moved"}
_AWAKE_S = 0.5  # A worker that was frozen gets this long to try its stale commit.
_UNREPLICATED_S = 0.3
_STALE_S = 1.5  # The old primary stays away for this long after a promotion.
# Faults that overlap take turns if they have the same target.
_target_locks = defaultdict(threading.Lock)


def kill_worker(service, cluster, chance):
    with _target_locks[service]:
        owners = cluster.owners(service)
        cluster.end(chance.choice(cluster.running(service)), signal.SIGKILL)
        _replace(service, cluster, owners)


def freeze_worker(service, cluster, chance):
    """Freeze a worker until another has taken over. Then wake it, and stop it with SIGTERM."""
    with _target_locks[service]:
        owners, frozen = cluster.owners(service), chance.choice(cluster.running(service))
        frozen.process.send_signal(signal.SIGSTOP)
        _replace(service, cluster, owners)
        frozen.process.send_signal(signal.SIGCONT)
        time.sleep(_AWAKE_S)
        cluster.end(frozen, signal.SIGTERM)
        _await_shares(service, cluster)


def _replace(service, cluster, owners):
    cluster.await_ready(cluster.start(service))
    until(lambda: owners - cluster.owners(service), PATIENCE_S)
    if service == "game":
        until(lambda: len(cluster.owners(service)) > 1, PATIENCE_S)


def _await_shares(service, cluster):
    until(lambda: len(cluster.owners(service)) == len(cluster.running(service)), PATIENCE_S)


def kill_redis(cluster, chance):
    with _target_locks["redis"]:
        cluster.redis.kill()
        time.sleep(chance.uniform(0, 2))
        cluster.redis.start()


def lose_primary(how, cluster, chance):
    """Remove the primary when its last writes have reached one replica or none."""
    with _target_locks["redis"]:
        redis = cluster.redis
        primary, replicas = redis.primary, redis.replicas
        redis.network.cut([primary], chance.sample(replicas, chance.choice((1, 2))))
        time.sleep(_UNREPLICATED_S)
        with how(redis, primary, chance):
            cluster.promotions.append(redis.await_promotion(primary))
            time.sleep(_STALE_S)
        redis.recover()


@contextlib.contextmanager
def _killed(redis, primary, chance):
    primary.kill()
    yield
    primary.start()


@contextlib.contextmanager
def _frozen(redis, primary, chance):
    primary.process.send_signal(signal.SIGSTOP)
    yield
    primary.process.send_signal(signal.SIGCONT)


@contextlib.contextmanager
def _cut_off(redis, primary, chance):
    """Cut the primary off from the other members.

    The services may still reach it, and it then accepts their writes.
    """
    services = [SERVICES] if chance.random() < 1 / 3 else []
    redis.network.cut([primary], [*redis.replicas, *redis.sentinels, *services])
    yield


def hide_primary(cluster, chance):
    """Cut the primary off from the Sentinels only.

    After the promotion, one replica still acknowledges its writes.
    """
    with _target_locks["redis"]:
        redis, primary = cluster.redis, cluster.redis.primary
        redis.network.cut([primary], redis.sentinels)
        cluster.promotions.append(redis.await_promotion(primary))
        time.sleep(_STALE_S)
        redis.recover()


def order_failover(cluster, chance):
    with _target_locks["redis"]:
        redis = cluster.redis
        cluster.promotions.append(redis.order_failover(chance.choice(redis.sentinels)))
        time.sleep(_STALE_S)
        redis.recover()


def kill_replica(cluster, chance):
    """Kill a replica and a Sentinel together, as when their machine fails."""
    with _target_locks["redis"]:
        victims = [chance.choice(cluster.redis.replicas), chance.choice(cluster.redis.sentinels)]
        for victim in victims:
            victim.kill()
        time.sleep(chance.uniform(1, 3))
        for victim in victims:
            victim.start()
        cluster.redis.recover()


def cut_link(script, lose, cluster, chance):
    with _target_locks["proxy"]:
        cuts = cluster.proxy.cuts
        cluster.proxy.cut_next(script, _CARRYING[script], lose)
        until(lambda: cluster.proxy.cuts > cuts, PATIENCE_S)


def stop_sql(cluster, chance):
    with _target_locks["sql"]:
        cluster.postgres.stop()
        time.sleep(chance.uniform(1, 3))
        cluster.postgres.start()


def stop_sql_for_a_minute(cluster, chance):
    cluster.postgres.stop()
    for _ in range(6):
        time.sleep(10)
        assert cluster.http_status("/api/highscores?game=reversi") == 503
    cluster.postgres.start()
    until(lambda: cluster.http_status("/api/highscores?game=reversi") == 200)


def kill_gateway(cluster, chance):
    with _target_locks["gateway"]:
        index = chance.randrange(len(cluster.gateways))
        settings = cluster.gateways[index]
        (victim,) = (member for member in cluster.members if member.settings is settings)
        cluster.gateway_kills.append((time.monotonic(), index))
        cluster.end(victim, signal.SIGKILL)
        cluster.await_ready(cluster.start("gateway", settings))
        until(lambda: _registered_gateways(cluster) == len(cluster.gateways), PATIENCE_S)


def _registered_gateways(cluster):
    with _target_locks["redis"]:
        return cluster.redis.client.hlen("parlour:gateways")


BASIC_FAULTS = {
    **{f"{service} killed": partial(kill_worker, service) for service in _SERVICES},
    **{f"{service} frozen": partial(freeze_worker, service) for service in _SERVICES},
    "Redis killed": kill_redis,
    **{
        f"{writer}'s write {how}": partial(cut_link, script, lose)
        for writer, script in (("gateway", "PUBLISH"), ("worker", "COMMIT"))
        for lose, how in _CUTS.items()
    },
    "SQL away": stop_sql,
    "gateway killed": kill_gateway,
}
FAILOVERS = {
    "primary killed": partial(lose_primary, _killed),
    "primary frozen": partial(lose_primary, _frozen),
    "primary cut off": partial(lose_primary, _cut_off),
    "primary hidden from the Sentinels": hide_primary,
    "failover ordered": order_failover,
}
SENTINEL_FAULTS = BASIC_FAULTS | FAILOVERS | {"replica and Sentinel killed": kill_replica}
LONG_OUTAGE = "SQL away for a minute"
FAULTS = SENTINEL_FAULTS | {LONG_OUTAGE: stop_sql_for_a_minute}
