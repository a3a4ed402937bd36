"""Each fault is a function that does its damage, and returns once the cluster is whole again."""

import signal
import threading
import time
from collections import defaultdict
from functools import partial

from tests.faults.cluster import PATIENCE_S
from tests.support.waiting import until

_SERVICES = ("game", "lobby", "chat", "api")
_CUTS = {"request": "cut halfway", "reply": "unanswered", "time": "arrives late"}
_CARRYING = {"PUBLISH": b"duel.Place", "COMMIT": b"duel.Moved"}  # a move is in every such write
_AWAKE_S = 0.5  # for a worker that was frozen, to try its stale commit
_turns = defaultdict(threading.Lock)  # faults that overlap take turns at one target


def kill_worker(service, cluster, chance):
    with _turns[service]:
        owners = cluster.owners(service)
        cluster.end(chance.choice(cluster.running(service)), signal.SIGKILL)
        _replace(service, cluster, owners)


def freeze_worker(service, cluster, chance):
    """Until another has taken over. Then it wakes, and is at last stopped in good order."""
    with _turns[service]:
        owners, sleeper = cluster.owners(service), chance.choice(cluster.running(service))
        sleeper.process.send_signal(signal.SIGSTOP)
        _replace(service, cluster, owners)
        sleeper.process.send_signal(signal.SIGCONT)
        time.sleep(_AWAKE_S)
        cluster.end(sleeper, signal.SIGTERM)
        _await_shares(service, cluster)


def _replace(service, cluster, owners):
    cluster.await_ready(cluster.start(service))
    until(lambda: owners - cluster.owners(service), PATIENCE_S)
    if service == "game":
        until(lambda: len(cluster.owners(service)) > 1, PATIENCE_S)


def _await_shares(service, cluster):
    until(lambda: len(cluster.owners(service)) == len(cluster.running(service)), PATIENCE_S)


def kill_redis(cluster, chance):
    with _turns["redis"]:
        cluster.redis.kill()
        time.sleep(chance.uniform(0, 2))
        cluster.redis.start()


def cut_link(script, lose, cluster, chance):
    with _turns["proxy"]:
        cuts = cluster.proxy.cuts
        cluster.proxy.cut_next(script, _CARRYING[script], lose)
        until(lambda: cluster.proxy.cuts > cuts, PATIENCE_S)


def stop_sql(cluster, chance):
    with _turns["sql"]:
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
    with _turns["gateway"]:
        index = chance.randrange(len(cluster.gateways))
        settings = cluster.gateways[index]
        (victim,) = (member for member in cluster.members if member.settings is settings)
        cluster.gateway_kills.append((time.monotonic(), index))
        cluster.end(victim, signal.SIGKILL)
        cluster.await_ready(cluster.start("gateway", settings))
        until(lambda: _registered_gateways(cluster) == len(cluster.gateways), PATIENCE_S)


def _registered_gateways(cluster):
    with _turns["redis"]:
        return cluster.redis.client.hlen("parlour:gateways")


DECK = {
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
LONG_OUTAGE = "SQL away for a minute"
FAULTS = DECK | {LONG_OUTAGE: stop_sql_for_a_minute}
