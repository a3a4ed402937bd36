"""Tests that a bug in a handler costs one command or one match, and no more."""

import msgspec
import pytest

from games.registry import GAMES
from lobby_service.realms.hanze.lobby import HanzeLobby
from shared._storage.packing import pack
from shared.errors import SetupError
from tests.hanze.dialogue import EARLIER, ended, first_wins, greeted, in_match, logged_in


def test_rules_that_raise_abort_their_match_alone(serve, monkeypatch):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack, "Reversi")
    others = in_match(stack, names=("x", "o"))
    monkeypatch.setattr(GAMES["reversi"], "placed", lambda *_: 1 / 0)
    alice.send("move 19", "unsubscribe")

    alice.expect(ended("DRAW", comment="Match aborted"), "OK")
    bob.expect(ended("DRAW", comment="Match aborted"))
    assert stack.recorded(1, status="aborted")[0]["reason"] == "server_error"
    first_wins(*others)


@pytest.mark.parametrize("fault", ["raises", "cannot be stored"])
def test_a_lobby_command_that_fails_halfway_leaves_no_trace(serve, monkeypatch, fault):
    login = HanzeLobby._login

    def faulty_login(lobby, player, command):
        login(lobby, player, command)
        if command.name == "boom":
            player.subscribed_as = 1 / 0 if fault == "raises" else 2**70

    monkeypatch.setattr(HanzeLobby, "_login", faulty_login)
    stack = serve()
    logged_in(stack, "alice")
    client = greeted(stack)
    client.send("login boom", "get playerlist", "login bob")
    client.expect("ERR Internal server error", "OK", 'SVR PLAYERLIST ["alice"]', "OK")


def test_unreadable_stream_entries_are_skipped(serve, redis_server):
    stack = serve()
    unknown = pack([[0, {"type": "FromALaterRelease"}]])
    for junk in (b"", b"\x01\xc1", b"\x09" + msgspec.msgpack.encode([]), pack([7]), unknown):
        redis_server.client.xadd("parlour:lobby:hanze", {"m": junk})
    assert greeted(stack).ask("login alice") == "OK"


@pytest.mark.parametrize(
    ("field", "message"), [("format", "later release"), ("game_partitions", "2 game partitions")]
)
def test_a_redis_laid_out_otherwise_is_left_alone(serve, redis_server, field, message):
    redis_server.client.hset("parlour:meta", field, 2)
    with pytest.raises(ExceptionGroup) as raised:
        serve()
    assert raised.group_contains(SetupError, match=message)
