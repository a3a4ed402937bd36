"""Replays the original's test vectors, and its conversations over TCP through all services."""

import re
from itertools import pairwise

import pytest

from games.okey.tiles import wins
from shared.realms.okey.tokens import decode, encode
from tests.okey.dialogue import QUICK, connect, fix_deal, in_game
from tests.support import transcripts

CONVERSATIONS = ["login_names", "lobby", "chat", "malformed"]
GAMES = ["game_win", "game_leave_rejoin", "game_stack_empty"]


def load(name):
    records = transcripts.load("okey", f"{name}.jsonl")
    assert records
    return records


def test_the_encoding_vectors_hold_both_ways():
    for vector in load("vectors_encode"):
        assert encode(vector["tokens"]) == vector["line"]
        assert decode(vector["line"]) == vector["tokens"]


def test_irregular_lines_decode_as_in_the_original():
    for vector in load("vectors_decode"):
        assert decode(vector["line"]) == vector["tokens"], vector


def test_racks_win_as_in_the_original():
    for vector in load("vectors_win"):
        assert wins([slot or None for slot in vector["rack"]]) == vector["wins"], vector


def recorded_deal(events):
    deals = [decode(event["line"]) for event in events if event["line"].startswith("STRT")][:4]
    hands = [list(filter(None, decode(rack))) for _, rack, _ in sorted(deals, key=lambda d: d[2])]
    answers = [after for before, after in pairwise(events) if before["line"] == "DRAW m"]
    return hands, list(filter(None, (decode(answer["line"])[1] for answer in answers)))


def undated(line):
    return re.sub(rb"\d{4}-\d\d-\d\d,\d\d:\d\d", b"DATE", line)


@pytest.mark.parametrize("manner", ["plain", "bytewise", "forgetful"])
@pytest.mark.parametrize("name", CONVERSATIONS + GAMES)
def test_a_recording_replays_exactly(serve, monkeypatch, name, manner):
    events = load(name)
    if name in GAMES:
        fix_deal(monkeypatch, *recorded_deal(events))
    stack, clients, gone = serve(okey=QUICK, forgetful=manner == "forgetful"), {}, set()
    for number, event in enumerate(events, 1):
        if event["c"] not in clients:
            clients[event["c"]] = connect(stack)
        client, line = clients[event["c"]], event["line"]
        if event["dir"] == ">":
            (client.send_bytewise if manner == "bytewise" else client.send)(line)
            continue
        assert undated(client.raw_line()) == undated(f"{line}\r\n".encode()), f"event {number}"
        if line == "+LOGO":
            assert client.rest() == b""
            gone.add(client)
    for client in set(clients.values()) - gone:
        assert client.unread() == []


@pytest.mark.parametrize("name", ["real_client_game", "quirks_with_closes"])
def test_nothing_that_was_recorded_costs_a_player_the_connection(okey, name):
    requests = [event["line"] for event in load(name) if event["dir"] == ">"]
    player = in_game(okey())[3]
    player.send(*(line for line in requests if line not in (None, "LOGO")))
    player.send("NAME survivor")
    assert player.skip_to("+NAME s") == "+NAME survivor"
