"""Tests the health, readiness, metrics and logs of real processes, as an operator sees them."""

import contextlib
import json
import socket
from datetime import datetime

import httpx
import psutil
import psycopg
import pytest
from prometheus_client import CollectorRegistry
from prometheus_client.parser import text_string_to_metric_families

from parlour.services import SERVICES
from shared._monitoring import metrics
from shared._settings.models import OpsSettings
from tests.hanze.dialogue import EARLIER, first_wins, in_match, logged_in, pair
from tests.support.ports import free_port
from tests.support.stacks import PROJECT, ProcessStack
from tests.support.waiting import until


class WatchedStack(ProcessStack):
    """Gives each process a port for health and metrics.

    The name of a service stands for its latest process.
    """

    def __init__(self, settings, services=tuple(SERVICES)):
        self.ops = {}
        super().__init__(settings, services)

    def start(self, name):
        ops = OpsSettings(port=free_port())
        self.ops[name] = f"http://127.0.0.1:{ops.port}"
        return super().start(name, self.settings.model_copy(update={"ops": ops}))

    def status(self, name, path):
        with contextlib.suppress(httpx.TransportError):
            return self.http.get(self.ops[name] + path).status_code

    def all_answer(self, path, status):
        return all(self.status(name, path) == status for name in self.ops)

    def metric(self, name, metric, **labels):
        families = text_string_to_metric_families(self.http.get(self.ops[name] + "/metrics").text)
        return sum(
            sample.value
            for family in families
            for sample in family.samples
            if sample.name == f"parlour_{metric}" and labels.items() <= sample.labels.items()
        )


@pytest.fixture
def watch(make_settings, cleanup):
    def start(services=tuple(SERVICES), **overrides):
        stack = cleanup(WatchedStack(make_settings(hanze=EARLIER, **overrides), services))
        until(lambda: stack.all_answer("/readyz", 200), patience_s=90)
        return stack

    return start


def test_without_redis_each_service_is_healthy_but_not_ready_and_says_so_in_json(
    watch, redis_server, capfd
):
    stack = watch()
    first_wins(*in_match(stack))
    (match,) = stack.recorded(1)
    assert stack.all_answer("/healthz", 200) and stack.all_answer("/other", 404)
    redis_server.kill()
    until(lambda: stack.all_answer("/readyz", 503))
    assert stack.all_answer("/healthz", 200) and stack.all_answer("/metrics", 200)
    assert stack.get("/healthz") and stack.get("/api/highscores", game="tictactoe")["entries"]
    assert stack.get(f"/api/matches/{match['id']}/replay")["frames"]
    redis_server.start()
    until(lambda: stack.all_answer("/readyz", 200))
    with socket.create_connection(("127.0.0.1", stack.settings.api.port)) as stranger:
        # The client has chosen the wrong port, and uvicorn logs that.
        stranger.sendall(b"login alice\r\n\r\n")
        assert b" 400 " in stranger.recv(100)

    lines = [json.loads(line) for line in capfd.readouterr().err.splitlines()]
    assert all(datetime.fromisoformat(line["timestamp"]).tzinfo for line in lines)
    said = {(line["service"], line["level"], line["event"]) for line in lines}
    assert said >= {(name, "warning", "Redis is unavailable; retrying") for name in SERVICES}
    assert ("api", "warning", "Invalid HTTP request received.") in said


def test_the_metrics_follow_play_and_a_takeover(watch):
    stack = watch(gateway={"drain_seconds": 120})
    assert stack.metric("gateway", "connections") == stack.metric("game", "matches") == 0
    alice, bob = in_match(stack)
    assert stack.metric("gateway", "connections", realm="hanze") == 2
    assert stack.metric("game", "matches") == 1
    assert stack.metric("gateway", "refusals_total") == 0
    assert alice.ask("dance").startswith("ERR") and alice.ask("login again").startswith("ERR")
    assert stack.metric("gateway", "refusals_total", realm="hanze") == 2
    first_wins(alice, bob)
    assert alice.ask("message hello") == "OK"
    assert stack.metric("game", "matches") == 0
    until(lambda: stack.metric("api", "recorded_results_total") == 1)
    for name in ("lobby", "game", "chat", "api"):
        until(lambda name=name: stack.metric(name, "commands_total"))

    carol, dave = pair(logged_in(stack, "carol"), logged_in(stack, "dave"))
    timed_s = stack.metric("gateway", "command_seconds_sum")
    assert timed_s > 0
    stack.kill("game")
    carol.send("move 4")  # The move waits until the dead worker's lease has lapsed.
    stack.start("game")
    carol.expect("OK")
    until(lambda: stack.metric("game", "partitions") == stack.settings.streams.game_partitions)
    assert stack.metric("game", "takeovers_total") >= stack.settings.streams.game_partitions
    assert stack.metric("game", "matches") == 1
    lag_s = stack.metric("game", "stream_lag_seconds")
    assert 0 < lag_s < stack.metric("gateway", "command_seconds_sum") - timed_s + 1

    (gateway,) = stack.running("gateway")
    gateway.terminate()
    # Only the two clients that are playing stay connected.
    until(lambda: stack.metric("gateway", "connections") == 2)
    assert (stack.status("gateway", "/healthz"), stack.status("gateway", "/readyz")) == (200, 503)
    until(lambda: stack.http.get("/readyz").json()["missing"] == ["gateway"])
    assert gateway.poll() is None
    assert dave.skip_to("SVR GAME YOURTURN") and dave.ask("forfeit") == "OK"
    assert gateway.wait() == 0


@contextlib.contextmanager
def connections_held_up(url):
    with psycopg.connect(url) as connection:
        postmaster = psutil.Process(connection.info.backend_pid).parent()
    postmaster.suspend()
    try:
        yield
    finally:
        postmaster.resume()


def test_replicas_start_together_on_an_empty_database_and_record_each_result_once(watch, postgres):
    url = postgres.new_database() + "&connect_timeout=120"
    stack = watch(("gateway", "lobby", "game"), database_url=url)
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    for _ in range(5):  # These results wait in Redis for whichever replica starts first.
        first_wins(*pair(alice, bob))

    with contextlib.ExitStack() as closing:
        replicas = []
        with connections_held_up(url):  # This makes all three replicas migrate at the same moment.
            for _ in range(3):
                api = stack.settings.api.model_copy(update={"port": free_port()})
                replicas.append(
                    WatchedStack(stack.settings.model_copy(update={"api": api}), ["api"])
                )
                closing.callback(replicas[-1].close)
            until(lambda: all(one.all_answer("/healthz", 200) for one in replicas), patience_s=90)
        until(lambda: all(one.all_answer("/readyz", 200) for one in replicas))
        for total in (10, 15):
            recorder = until(lambda: [one for one in replicas if one.metric("api", "partitions")])[
                0
            ]
            replicas.remove(recorder)
            for number in range(5):
                first_wins(*pair(alice, bob))
                if number == 2:
                    recorder.kill("api")
            for replica in replicas:
                replica.recorded(total)
                assert replica.get("/api/players/alice")["games"][0]["wins"] == total


def test_a_peak_is_held_for_a_while_and_then_let_go(monkeypatch):
    registry = CollectorRegistry()
    gauge = metrics.PeakGauge("lag", "", ["service"], registry=registry).labels("game")
    shown = []
    for now, value in ((0, 2), (1, 0), (2, 3), (31, 1), (33, 1), (64, 0)):
        monkeypatch.setattr(metrics, "monotonic", lambda now=now: now)
        gauge.set(value)
        shown.append(registry.get_sample_value("lag", {"service": "game"}))
    assert shown == [2, 2, 3, 3, 1, 0]


def test_every_metric_is_in_the_docs():
    docs = (PROJECT / "docs/deployment.md").read_text()
    ours = [
        one for name, one in vars(metrics).items() if hasattr(one, "describe") and name.isupper()
    ]
    assert ours and [one for one in ours if f"`{one.describe()[0].name}" not in docs] == []
