"""Replays what real clients sent, and what the course's reference server answered."""

import json

import pytest

from bots.catan.knowledge import Knowledge
from games.catan.board import ENDS, LAND
from games.catan.island import TERRAINS, Deal
from games.messages import Message
from gateway.protocols.catan.parsing import Parser
from shared.realms.catan import words
from shared.realms.catan.dialects import DIALECTS, with_plain_keys
from tests.catan.dialogue import greeted, summarise
from tests.support import transcripts


def dialect_of(name):
    return max((dialect for dialect in DIALECTS if name.startswith(f"v{dialect}-")), key=len)


@pytest.mark.parametrize("name", transcripts.names("catan", "*student*"))
def test_every_line_of_a_real_client_is_understood(name):
    parser = Parser(dialect_of(name))
    lines = [event["line"] for event in transcripts.load("catan", name) if event["dir"] == ">"]
    assert {isinstance(parser.parse(line), Message) for line in lines} == {True}


@pytest.mark.parametrize("name", transcripts.names("catan"))
def test_a_recorded_map_has_our_fields_where_the_dialect_puts_them(name):
    lines = (event["line"] for event in transcripts.load("catan", name))
    start = json.loads(next(line for line in lines if "Spiel gestartet" in line))
    known = Knowledge(DIALECTS[dialect_of(name)])
    known.hear("Spiel gestartet", with_plain_keys(start["Spiel gestartet"]))
    assert {field for field, kind in known.island.terrain.items() if kind != "sea"} == set(LAND)
    assert set(known.island.harbours) <= set(ENDS)


def as_we_send_it(recorded):
    """Return the reference server's messages, with our deliberate differences applied."""
    start = summarise(recorded).index("Spiel gestartet")
    del recorded[start + 1 : start + 4]  # We do not roll dice to decide who starts.
    recorded.insert(start + 3, recorded.pop(start + 2))  # We send the prompt last.
    recorded.pop()  # The reference server complains by chat, where we send a refusal.
    for message in recorded:
        player = message.get("Statusupdate", {}).get("Spieler")
        if player and player["Name"] is None:
            del player["Name"]
    return recorded


def cause_of(message):
    """Return who must have sent what for this message to appear.

    Return None for a message that only follows another one.
    """
    match message:
        case {"Statusupdate": {"Spieler": {"Status": "Spiel starten", "Name": name} as player}}:
            return player["id"], "Spieler", {"Name": name, "Farbe": player["Farbe"]}
        case {"Statusupdate": {"Spieler": {"Status": "Spiel starten", "id": player}}}:
            return player, "Hallo", {}
        case {"Statusupdate": {"Spieler": {"Status": "Wartet auf Spielbeginn", "id": player}}}:
            return player, "Spiel starten", {}
        case {"Chatnachricht": {"Absender": player, "Nachricht": text}}:
            return player, "Chatnachricht senden", {"Nachricht": text}
        case {"Bauvorgang": {"Gebäude": {"Eigentümer": player, **building}}}:
            return player, "Bauen", building
        case {"Würfelwurf": {"Spieler": player}}:
            return player, "Würfeln", {}
        case {"Statusupdate": {"Spieler": {"Status": "Warten", "id": player}}}:
            return player, "Zug beenden", {}
    return None


def test_the_reference_servers_game_replays_message_for_message(serve, monkeypatch):
    events = transcripts.load("catan", "v0.3-2016-reference-partial.jsonl.gz")
    hello, *expected = as_we_send_it([json.loads(event["line"]) for event in events])
    start = summarise(expected).index("Spiel gestartet")
    board = expected[start]["Spiel gestartet"]["Karte"]
    land = [words.TERRAINS.read(f["Typ"]) for f in board["Felder"] if f["Ort"].isupper()]
    dealt = Deal(bytes(map(TERRAINS.index, land)), bytes(9))
    dice = (tuple(message["Würfelwurf"]["Wurf"]) for message in expected if "Würfelwurf" in message)
    monkeypatch.setattr("games.catan.rules.deal", lambda _: dealt)
    monkeypatch.setattr("games.catan.rules.order_of_play", lambda *_: [1, 2, 0])
    monkeypatch.setattr("games.catan.production.throw_dice", lambda _: next(dice))

    stack, guests, heard = serve(), {}, []
    for player, kind, body in filter(None, map(cause_of, expected)):
        if kind == "Hallo":
            guests[player] = greeted(stack, "0.3-2016")
            heard += guests[1].welcome if player == 1 else []
        elif kind != "Zug beenden" or guests[player].known.me.status == "trade_or_build":
            guests[player].write(kind, **body)
            caused, answer = guests[player].until_answer()
            assert answer == "OK"
            heard += [*caused, {"Serverantwort": "OK"}] if player == 1 else []
        heard += guests[1].news()

    assert guests[1].greeting["Hallo"] | {"Version": ""} == hello["Hallo"] | {"Version": ""}
    ours, theirs = heard[start]["Spiel gestartet"]["Karte"].pop("Häfen"), board.pop("Häfen")
    assert [harbour.keys() for harbour in ours] == [harbour.keys() for harbour in theirs]
    assert heard == expected
