import contextlib
import json
import socket

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from api_service.http.connection import HttpConnection
from gateway import service as gateway
from parlour.services import SERVICES
from shared._settings.loading import load_settings
from shared.errors import SetupError
from tests.hanze.dialogue import EARLIER, ended, first_wins, greeted, logged_in, pair
from tests.play.sockets import Browser
from tests.support.ports import free_port
from tests.support.stacks import ProcessStack, ThreadStack
from tests.support.waiting import PATIENCE_S, until

TOO_MANY = ["Too many connections, in all or from your address."]
ALL_BUT_API = [name for name in SERVICES if name != "api"]


@pytest.fixture
def browse(cleanup):
    return lambda stack, **options: cleanup(Browser(stack, **options))


def online(stack):
    return [one["player"] for one in stack.get("/api/online")["players"]]


def test_a_websocket_plays_a_socket_line_for_line(serve, browse):
    stack = serve(hanze=EARLIER)
    assert browse(stack).lines(2) == stack.connect("hanze").lines(2)
    first_wins(*pair(browse(stack).log_in("Zoë"), logged_in(stack, "bob")))
    assert stack.recorded(1)[0]["players"][0]["player"] == "Zoë"


@pytest.mark.parametrize("way", ["close", "crash", "as_a_stopping_server"])
def test_a_browser_that_leaves_loses_its_match(serve, browse, way):
    stack = serve(hanze=EARLIER)
    alice, bob = pair(browse(stack).log_in("alice"), logged_in(stack, "bob"))
    if way == "crash":
        alice.websocket.socket.shutdown(socket.SHUT_RDWR)
    else:
        alice.websocket.close(1000 if way == "close" else 1012)
    bob.expect(ended("WIN", comment="Client disconnected"))
    assert stack.recorded(1)[0]["reason"] == "left"


@pytest.mark.parametrize("way", ["stopped", "killed"])
def test_an_api_that_goes_away_costs_nobody_a_match(make_settings, cleanup, browse, way):
    settings = make_settings(hanze=EARLIER)
    stack = cleanup(ThreadStack(settings, services=ALL_BUT_API))
    api = cleanup((ThreadStack if way == "stopped" else ProcessStack)(settings, services=["api"]))
    until(api.is_ready, patience_s=90)
    _, bob = pair(browse(api).log_in("alice"), logged_in(stack, "bob"))
    api.stop() if way == "stopped" else api.kill("api")
    bob.skip_to("SVR GAME")
    cleanup(ThreadStack(settings, services=["api"])).recorded(1, status="aborted")


def test_sockets_and_websockets_of_one_address_share_its_limit(serve, browse, monkeypatch):
    monkeypatch.setattr(gateway, "is_loopback", lambda address: False)
    stack = serve(gateway={"max_per_address": 2})
    greeted(stack)
    alice = browse(stack).log_in("alice")
    assert browse(stack).rest() == TOO_MANY
    with contextlib.suppress(ConnectionResetError):
        assert stack.connect("hanze").rest() == b""
    browse(stack, address="192.0.2.7").log_in("elsewhere")
    alice.close()
    until(lambda: online(stack) == ["elsewhere"])
    browse(stack).log_in("alice")


def test_a_proxy_on_this_machine_names_the_address(serve, browse):
    stack = serve(gateway={"max_per_address": 1})
    browse(stack, address="192.0.2.7").log_in("alice")
    assert browse(stack, address="192.0.2.7").rest() == TOO_MANY


def test_an_untrusted_client_cannot_name_its_address(serve, browse, monkeypatch):
    monkeypatch.setattr(gateway, "is_loopback", lambda address: False)
    stack = serve(gateway={"max_per_address": 1}, api={"trusted_proxies": "192.0.2.0/24"})
    browse(stack, address="198.51.100.1").log_in("alice")
    assert browse(stack, address="198.51.100.2").rest() == TOO_MANY


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"hanze": {"max_clients": 1}}, TOO_MANY),
        ({"gateway": {"max_connections": 1}}, TOO_MANY),
        ({"play": {"max_players": 1}}, ["Too many are playing here."]),
    ],
)
def test_one_player_too_many_is_told_so(serve, browse, settings, reason):
    stack = serve(**settings)
    browse(stack).log_in("alice")
    assert browse(stack).rest() == reason


def test_bad_input_is_refused_as_on_a_socket(serve, browse):
    stack = serve()
    alice = browse(stack).log_in("alice")
    assert alice.ask(b"\xff") == alice.ask("nonsense") == "ERR unknown command"
    assert alice.ask("x" * 20_000) == "ERR Payload too large"
    assert alice.rest() == ["The server has closed the connection."]
    for name, message in (("huge", "x" * 100_000), ("splinters", [""] * 2000)):
        rude = browse(stack).log_in(name)
        with contextlib.suppress(ConnectionClosed):
            rude.send(message)
        assert len(rude.rest()) == 1
    until(lambda: online(stack) == [])


def test_a_flood_that_is_never_read_is_held_back_and_then_dropped(serve, browse):
    stack = serve(hanze=EARLIER, gateway={"keepalive_seconds": 4})
    flooder, bob = pair(browse(stack, max_queue=1).log_in("flooder"), logged_in(stack, "bob"))
    flooder.send(*["help\n" * 2000] * 4)
    first_wins(*pair(browse(stack).log_in("carol"), logged_in(stack, "dave")))
    bob.expect(ended("WIN", comment="Client disconnected"))
    assert "left" in [match["reason"] for match in stack.recorded(2)]


def test_a_websocket_is_not_taken_for_an_idle_http_connection(serve, browse):
    stack = serve()
    before = set(HttpConnection._idle)
    browse(stack).log_in("alice")
    assert set(HttpConnection._idle) <= before


def test_other_origins_are_refused_unless_allowed(serve, browse):
    stack = serve(play={"allowed_origins": "https://a.example, HTTPS://School.example/"})
    for origin in (stack.url, "https://school.example"):
        assert browse(stack, origin=origin).line().startswith("New Game Server")
    for origin in ("https://b.example", "http://a.example", "http://127.0.0.1:1", "null"):
        with pytest.raises(InvalidStatus, match="403"):
            browse(stack, origin=origin)
        asked = stack.http.post("/api/play/opponents?game=reversi", headers={"Origin": origin})
        assert asked.status_code == 403


def test_an_origin_that_could_never_match_is_reported():
    with pytest.raises(SetupError, match=r"'school\.example' is no origin"):
        load_settings(flags={"play": {"allowed_origins": "school.example"}})


@pytest.mark.parametrize("section", ["play", "hanze"])
def test_it_can_be_switched_off(serve, browse, section):
    stack = serve(**{section: {"enabled": False}})
    with pytest.raises(InvalidStatus, match="404"):
        browse(stack)
    assert stack.http.get("/play").status_code == stack.http.get("/api/play").status_code == 404
    assert stack.http.post("/api/play/opponents?game=reversi").status_code == 404
    assert 'href="/play"' not in stack.http.get("/").text


@pytest.mark.parametrize(
    "said",
    [json.dumps({"key": "guess", "address": "::1"}).encode() + b"\n", b"\xfe\n", b"x" * 2000],
    ids=["wrong key", "junk", "endless"],
)
def test_the_gateway_takes_relayed_players_only_with_its_key(serve, said):
    port = serve(play={"relay_port": free_port()}).settings.play.relay_port
    with (
        socket.create_connection(("127.0.0.1", port), timeout=PATIENCE_S) as stranger,
        contextlib.suppress(ConnectionResetError),
    ):
        stranger.sendall(said)
        assert stranger.recv(100) == b""


def test_the_api_finds_a_gateway_that_was_replaced(make_settings, cleanup, browse):
    settings = make_settings(host="0.0.0.0")
    stack = cleanup(ThreadStack(settings, services=[n for n in SERVICES if n != "gateway"]))
    with contextlib.closing(ThreadStack(settings, services=["gateway"])):
        alice = browse(stack).log_in("alice")
    assert alice.rest() == ["The server has closed the connection."]
    cleanup(ThreadStack(settings, services=["gateway"]))
    browse(stack).log_in("alice")
