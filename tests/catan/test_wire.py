"""Tests the Catan codec alone: framing, parsing and the differences between the dialects."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bots.catan.requests import request
from games.catan import actions as do
from games.catan import events
from games.catan.board import EDGES, FIELDS, VERTICES
from games.messages import Accepted, Refusal, Refused
from gateway.protocols.catan import CODEC
from shared._messages.common import Said
from shared._settings.loading import AllSettings
from shared._storage.packing import pack
from shared.realms.catan.dialects import DIALECTS

CODECS = {dialect: CODEC(AllSettings(), dialect) for dialect in DIALECTS}
ROLL = '{"Würfeln":{}}'
ROAD = {"Bauen": {"Typ": "Straße", "Ort": [{"x": 0, "y": 0}, {"x": -1, "y": 0}]}}


def understood(data, chunk=1 << 20):
    """Return what each frame is parsed as, with None for a frame that is refused."""
    codec, results = CODECS["0.3"], []
    framer, data = codec.framer(), data.encode() if isinstance(data, str) else data
    for start in range(0, len(data), chunk):
        framer.feed(data[start : start + chunk])
        while (frame := framer.next_frame()) is not None:
            try:
                results += filter(None, [codec.parse(frame)])
            except Refusal:
                results.append(None)
    return results


@pytest.mark.parametrize("chunk", [1, 7, 1000])
@pytest.mark.parametrize("indent", [None, 0, 2, "\t"])
def test_an_object_may_be_spread_over_lines(indent, chunk):
    road = json.dumps(ROAD, indent=indent).replace("\n", "\r\n\n")
    text = f'\ufeff{road}\n\n{{"Spieler":\n{{"Name":"}}{{\\"","Farbe":"Weiss"}}\n}}\n{ROLL}\n'
    built, chosen, rolled = understood(text, chunk)
    assert (built, chosen.name, rolled) == (do.Build("road", "IJ"), '}{"', do.Roll())


@pytest.mark.parametrize(
    "line",
    [
        "hello",
        "{not json",
        '{"Würfeln',
        '{"Würfeln":{}}}',
        ROLL + ROLL,
        "[1]",
        "{}",
        '{"Bauen":{,\n',
        '{\n  "Bauen": {\n    "Typ": Dorf,\n    "Ort": [\n      {"x":0}\n    ]\n  }\n}',
        '{"Würfeln":{"a":' + "[" * 20 + "]" * 20 + "}}",
        '{"Würfeln":{"a":[' + "1," * 2000 + "1]}}",
        '{"a":' * 10_000,
    ],
    ids=lambda line: line[:20],
)
def test_a_broken_message_is_refused_once_and_at_once(line):
    assert understood(line + "\n") == [None]
    assert understood(f"{line}\n{ROLL}\n") == [None, do.Roll()]


@pytest.mark.parametrize("following", [ROLL, '{"W\\u00fcrfeln": {}}', ' {"Wuerfeln":{}}'])
def test_a_line_cut_off_anywhere_costs_one_refusal_and_the_next_is_answered(following):
    whole = json.dumps(ROAD)
    for end in range(1, len(whole)):
        assert understood(f"{whole[:end]}\n{following}\n") == [None, do.Roll()], whole[:end]


@pytest.mark.parametrize("endless", ["x" * 70_000, "{" + "\n" * 70_000], ids=["line", "object"])
def test_an_endless_message_is_refused_before_it_ends(endless):
    with pytest.raises(Refusal, match="at most 65536 bytes"):
        understood(endless, 100)


@given(st.text('{}[]":,\\ \na1ü'), st.binary(max_size=3), st.integers(1, 9))
def test_whatever_came_before_a_good_line_is_understood(text, noise, chunk):
    assert understood(text.encode() + noise + f"\n{ROLL}\n".encode(), chunk)[-1] == do.Roll()


@pytest.mark.parametrize(
    ("line", "action"),
    [
        ('{"Zug beenden":{"x":1},"y":2}', do.EndTurn()),
        ('{"Bauen":{"Ort":"lPL","Typ":"Stadt"}}', do.Build("city", "LPl")),
        ('{"Raeuber versetzen":{"Ort":"A","Ziel":null}}', do.MoveRobber("A")),
        ('{"Monopol":{"Rohstoff":"HOLZ"}}', do.PlayMonopoly("lumber")),
        ('{"Karten abgeben":{"Abgeben":{"Erz":4,"Holz":0}}}', do.Discard({"ore": 4})),
        (
            '{"Strassenbaukarte ausspielen":{"Strasse 1":"IH","Straße 2":null}}',
            do.PlayRoadBuilding(("HI",)),
        ),
    ],
)
def test_every_dialect_accepts_the_variants_that_clients_send(line, action):
    assert [codec.parse(line) for codec in CODECS.values()] == [action] * 4


@pytest.mark.parametrize(
    "line",
    [
        '{"würfeln":{}}',
        '{"Würfeln":[]}',
        '{"Würfeln":{},"Zug beenden":{}}',
        *(
            f'{{"Erfindung":{{"Rohstoffe":{{"Erz":{n}}}}}}}'
            for n in (-1, 2.0, "true", '"2"', 9**30)
        ),
        *(f'{{"Handel abbrechen":{{"Handel id":{n}}}}}' for n in ("true", "null", 2**64, "1e999")),
        *(f'{{"Bauen":{{"Typ":"Straße","Ort":{at}}}}}' for at in ('"ab"', '"AA"', '"ABE"', 7, [])),
        '{"Räuber versetzen":{"Ort":{"x":true,"y":0}}}',
        '{"Räuber versetzen":{"Ort":[{"x":9,"y":0},{"x":0,"y":0}]}}',
        '{"Handel annehmen":{"Handel id":1,"Annehmen":0}}',
        '{"Spieler":{"Name":"\\ud800","Farbe":"Rot"}}',
        '{"Spieler":{"Name":"x","Farbe":"Grün"}}',
        json.dumps({"Spieler": {"Name": "x" * 65, "Farbe": "Rot"}}),
        json.dumps({"Chatnachricht senden": {"Nachricht": "x" * 2001}}),
    ],
    ids=lambda line: line[:60],
)
def test_a_wrong_value_is_refused(line):
    assert understood(line + "\n") == [None]


KINDS = ["Hallo", "Spieler", "Bauen", "Ritter ausspielen", "Seehandel", "Handel annehmen"]
KEYS = st.sampled_from(
    ["Version", "Name", "Farbe", "Typ", "Ort", "Ziel", "Angebot", "Holz", "Handel id", "x", "y"]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["Dorf", "A", "Rot"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner),
    max_leaves=6,
)


@given(st.sampled_from(KINDS), st.dictionaries(KEYS, VALUES))
def test_any_message_is_refused_or_can_travel(kind, body):
    [result] = understood(json.dumps({kind: body}) + "\n")
    assert pack(result)


@pytest.mark.parametrize("name", DIALECTS)
def test_every_place_is_read_as_it_is_written(name):
    for action in (
        *(do.PlayKnight(field, 2) for field in FIELDS),
        *(do.PlayRoadBuilding((edge, "HI")) for edge in EDGES),
        *(do.Build("city", vertex) for vertex in VERTICES),
    ):
        line = DIALECTS[name].line(*request(action, DIALECTS[name]))
        assert CODECS[name].parse(line.decode()) == action


SHOWN = '{"Statusupdate":{"Spieler":{"id":1,"Farbe":"Weiß","Name":"x","Status":"Würfeln",'
OWN = SHOWN + '"Siegpunkte":3,"Rohstoffe":{"Erz":1},'
CANCELLED = '{"Handelsangebot abgebrochen":{"Spieler":2,"Handel id":5}}'
DECLINED = '{"Handelsangebot angenommen":{"Mitspieler":2,"Handel id":5,"Annehmen":false}}'
# Each row gives the text in the dialects 0.3, 0.3-2016 and 1.0. A dialect that is left out writes
# the same as the one before it.
WRITTEN = [
    (Accepted(), '{"OK":{}}', '{"Serverantwort":"OK"}'),
    (
        Refused("cannot_pay", ""),
        '{"Fehler":{"Meldung":"Ungenügend Rohstoffe"}}',
        '{"Serverantwort":"Ungenügend Rohstoffe"}',
    ),
    (
        events.Rolled(1, (3, 4)),
        '{"Würfelwurf":{"Spieler":1,"Wurf":7}}',
        '{"Würfelwurf":{"Spieler":1,"Wurf":[3,4]}}',
    ),
    (
        events.Paid(1, 4),
        "",
        '{"Kosten":{"Spieler":1,"Rohstoffe":{"Unbekannt":4}}}',
    ),
    (events.Gained(1, 1), "", '{"Ertrag":{"Spieler":1,"Rohstoffe":{"Unbekannt":1}}}'),
    (events.Gained(1, {}), '{"Ertrag":{"Spieler":1,"Rohstoffe":{}}}'),
    (Refused(events.SUBSTITUTED, ""), ""),
    (
        events.CardBought(1, None),
        '{"Entwicklungskarte gekauft":{"Spieler":1}}',
        '{"Entwicklungskarte gekauft":{"Spieler":1,"Entwicklungskarte":"Unbekannt"}}',
    ),
    (events.MonopolyPlayed(1, "ore"), "", '{"Monopol":{"Spieler":1,"Rohstoff":"Erz"}}'),
    (
        events.RobberMoved(1, "A", None),
        '{"Räuber versetzt":{"Spieler":1,"Ort":"A"}}',
        '{"Räuber versetzt":{"Spieler":1,"Ort":"A","Ziel":-1}}',
        '{"Räuber versetzt":{"Spieler":1,"Ort":{"x":-2,"y":2},"Ziel":-1}}',
    ),
    (
        events.PlayerShown(
            1, "x", "white", "roll", 3, {"ore": 1}, {"victory_point": 1}, 3, ("largest_army",)
        ),
        OWN + '"Ritter":3,"Entwicklungskarten":{"Siegpunkte":1}}}}',
        OWN + '"Rittermacht":3,"Entwicklungskarten":{"Siegpunkt":1}}}}',
        OWN + '"Rittermacht":3,"Entwicklungskarten":{"Siegpunkt":1},'
        '"Längste Handelsstraße":false,"Größte Rittermacht":true}}}',
    ),
    (events.Awarded("longest_road", None), '{"Längste Handelsstraße":{}}'),
    (events.OfferAnswered(2, 5, False), CANCELLED, CANCELLED, DECLINED),
    (events.OfferAnswered(2, 5, False, by_silence=True), "", "", DECLINED),
]


@pytest.mark.parametrize("row", WRITTEN, ids=lambda row: type(row[0]).__name__)
def test_each_dialect_writes_an_event_its_own_way(row):
    event, *lines = row
    written = [CODECS[name].render(event).decode().rstrip() for name in ("0.3", "0.3-2016", "1.0")]
    assert written == (lines + lines[-1:] * 2)[:3]


def test_the_ascii_dialect_has_its_own_axis_and_leaves_users_text_alone():
    render = CODECS["1.0-ascii"].render
    assert render(events.Built(1, "road", "AB")) == (
        b'{"Bauvorgang":{"Gebaeude":{"Eigentuemer":1,"Typ":"Strasse",'
        b'"Ort":[{"x":0,"y":2},{"x":1,"y":2}]}}}\n'
    )
    said = json.loads(render(Said("table", "", 'Grüße\n"', seat=2)))
    assert said == {"Chatnachricht": {"Absender": 2, "Nachricht": 'Grüße\n"'}}


def test_a_refused_discard_is_kept_without_its_cards():
    assert "Erz" not in CODECS["0.3"].redact('{"Karten abgeben":{"Abgeben":{"Erz":4}}}')
