import json
import random

import pytest

from games.catan import actions
from lobby_service.capacity import Capacity
from shared._settings.loading import AllSettings
from tests.catan.dialogue import (
    FORBIDDEN,
    Guest,
    get_ready,
    greeted,
    offer_to_all,
    started,
    summarise,
)

LOST = {"Spiel beendet": {"Nachricht": "Verbindung zu einem Spieler verloren", "Sieger": -1}}


@pytest.fixture(params=[False, True], ids=["plain", "forgetful"])
def stack(request, serve):
    return serve(forgetful=request.param)


def test_the_lobby_leads_from_hello_to_the_start(stack, monkeypatch):
    monkeypatch.setattr("games.catan.rules.order_of_play", lambda *_: [1, 2, 0])
    first, second, third = (greeted(stack) for _ in range(3))
    assert first.greeting == {"Hallo": {"Version": "Parlour", "Protokoll": "0.3"}}
    assert summarise(second.welcome) == ["Willkommen", (1, "Spiel starten"), (2, "Spiel starten")]
    assert second.welcome[1]["Statusupdate"]["Spieler"] == {
        "id": 1,
        "Status": "Spiel starten",
        "Siegpunkte": 0,
        "Rohstoffe": 0,
        "Ritter": 0,
        "Entwicklungskarten": 0,
    }
    assert first.request("Spiel starten") == first.request("Würfeln") == FORBIDDEN
    get_ready(first)
    assert first.request("Spiel starten") == FORBIDDEN
    assert first.request("Spieler", Name="x", Farbe="Blau") == FORBIDDEN
    assert second.request("Spieler", Name="x", Farbe="Rot") == "OK"
    assert second.request("Spiel starten") == "Farbe bereits vergeben"
    get_ready(second)
    assert third.request("Spieler", Name="x", Farbe="Blau") == "OK"

    third.write("Spiel starten")
    heard, answer = third.until_answer()
    waiting = [(1, "Warten"), (3, "Warten"), (2, "Dorf bauen")]
    assert summarise(heard) == [(3, "Wartet auf Spielbeginn"), "Spiel gestartet", *waiting]
    assert (answer, third.news()) == ("OK", [])
    assert summarise(greeted(stack).welcome) == ["Willkommen", (1, "Spiel starten")]


def test_bad_input_gets_one_refusal_each_and_a_second_hello_none(serve):
    stack = serve()
    guest = stack.connect("catan", kind=Guest)
    assert guest.request("Spiel starten") == FORBIDDEN
    guest.send('{"Hallo":{}}', '{"Hallo":{}}', "nonsense", '{"Bauen":')
    guest.write("Spieler", Name="x", Farbe="Rot")
    assert [guest.until_answer()[1] for _ in range(3)] == [FORBIDDEN, FORBIDDEN, "OK"]


def test_a_leaver_frees_seat_and_colour_and_the_others_keep_their_ids(stack):
    first, second, third = (greeted(stack) for _ in range(3))
    get_ready(first)
    second.news()
    first.close()
    assert summarise([second.message()]) == [(1, "Verbindung verloren")]
    newcomer = greeted(stack)
    assert summarise(newcomer.welcome)[1:] == [(n, "Spiel starten") for n in (2, 3, 1)]
    for guest in (newcomer, second, third):
        get_ready(guest)
    assert third.known.has_started


def test_the_game_starts_when_the_only_one_who_is_not_ready_leaves(stack):
    idler, *others = (greeted(stack) for _ in range(4))
    for guest in others:
        get_ready(guest)
    assert greeted(stack).known.id == 1, "a fifth is at another table"
    idler.close()
    others[0].skip_to('{"Spiel gestartet"')
    assert sorted(id_ for id_, _ in summarise(others[0].news())) == [2, 3, 4]


def test_no_game_starts_until_there_is_room_for_it(serve, monkeypatch):
    stack = serve()
    idler, *others = (greeted(stack) for _ in range(4))
    for guest in others:
        get_ready(guest)
    with monkeypatch.context() as full:
        full.setattr(Capacity, "shortage", property(lambda _: "full", lambda *_: None), False)
        assert idler.request("Spieler", Name="x", Farbe="Rot") == "OK"
        assert idler.request("Spiel starten") == FORBIDDEN
        others[0].news()
        idler.close()
        assert summarise([others[0].message(), *others[0].news()]) == [(1, "Verbindung verloren")]
    assert "Spiel gestartet" in others[0].message()


def test_a_table_can_be_made_to_wait_for_four(serve):
    stack = serve(catan={"min_players": 4})
    first, *_ = started(stack)
    assert "Spiel gestartet" not in summarise(first.news())
    get_ready(greeted(stack))
    assert "Spiel gestartet" in summarise(first.news())


def test_chat_stays_at_its_table(stack):
    speaker, listener, _ = started(stack)
    stranger = greeted(stack)
    speaker.news()
    speaker.write("Chatnachricht senden", Nachricht='a\n"ü')
    said = {"Chatnachricht": {"Absender": 1, "Nachricht": 'a\n"ü'}}
    assert speaker.until_answer() == ([said], "OK")
    assert (listener.news()[-1], stranger.news()) == (said, [])


def test_leaving_a_game_is_a_loss_and_nobodys_win(stack):
    stayer, leaver, _ = started(stack, name="twin")
    stayer.news()
    leaver.close()
    assert summarise([stayer.message()]) == [(2, "Verbindung verloren")]
    assert json.loads(stayer.rest()) == LOST
    [match] = stack.recorded(1)
    assert [(seat["player"], seat["verdict"]) for seat in match["players"]] == [
        ("twin", None),
        ("twin (2)", "loss"),
        ("twin (3)", None),
    ]


def test_spectators_see_hands_only_after_the_match(serve):
    stack = serve()
    trader, _ = offer_to_all(started(stack), random.Random(1))
    [live] = stack.get("/api/matches", status="live")["matches"]
    shown = stack.http.get(f"/api/matches/{live['id']}")
    assert '"hand"' not in shown.text
    seat = shown.json()["view"]["players"][trader.known.id - 1]
    assert seat["hand_count"] == sum(trader.known.me.hand.values())
    trader.close()
    stack.recorded(1)
    assert '"hand":{"' in stack.http.get(f"/api/matches/{live['id']}").text


def test_a_1_0_bot_hears_an_answer_from_every_rival(serve):
    stack = serve(forgetful=True, catan={"answer_seconds": 0.2})
    guests = started(stack, ["1.0"] * 4, version="bot (KI)")
    trader, rivals = offer_to_all(guests, random.Random(1))
    answers = [trader.message()["Handelsangebot angenommen"] for _ in rivals]
    assert answers == [
        {"Mitspieler": rival.known.id, "Handel id": 1, "Annehmen": False} for rival in rivals
    ]


def test_in_1_0_cancelling_or_accepting_without_the_goods_is_a_no(serve):
    trader, (one, other) = offer_to_all(started(serve(), ["1.0"] * 3), random.Random(1))
    given = min(trader.known.me.hand)
    trader.do(actions.MakeOffer({given: 1}, {"wool" if given == "ore" else "ore": 20}))
    one.do(actions.CancelOffer(2))
    other.do(actions.AnswerOffer(2))
    assert [m["Handelsangebot angenommen"]["Annehmen"] for m in trader.news()] == [False, False]


def test_the_clock_and_the_limit_end_a_game_of_silent_players(serve):
    stack = serve(catan={"turn_seconds": 0.01, "max_turns": 3})
    first, *_ = started(stack)
    heard = [json.loads(line) for line in first.rest().splitlines()]
    assert [summarise(heard).count(kind) for kind in ("Bauvorgang", "Würfelwurf", "OK")] == [
        12,
        3,
        0,
    ]
    assert heard[-1]["Spiel beendet"]["Sieger"] == -1
    assert stack.recorded(1)[0]["reason"] == "turn_limit"


def test_a_dialects_port_can_be_switched_off():
    ports = AllSettings(catan={"port_2016": 0}).realm("catan").ports()
    assert ports == {"0.3": 8092, "1.0": 8094, "1.0-ascii": 8095}
