"""Sends marked secrets through every command of every protocol, and checks that none is shown."""

import json
import random
import re
import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared._plugins.discovery import collect
from shared._settings.loading import AllSettings
from shared.realms import REALMS
from shared.realms.roborally.commands import COMMANDS
from tests.catan import dialogue as catan
from tests.hanze import dialogue as hanze
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.roborally import dialogue as roborally
from tests.support.every_realm import IN_MATCH, MATCH_SETTINGS
from tests.support.tournaments import Admin
from tests.support.waiting import until

MARK = "xqzxq"  # No part of this text looks like a command.
CODECS = {
    name: codec(AllSettings(), next(iter(AllSettings().realm(name).ports())))
    for name, codec in collect("gateway.protocols", "CODEC").items()
}
PRIVATE_FIELDS = {"password", "text", "to", "reason", "rngSeed"}


def misspelt(word, chance):
    at = chance.randrange(len(word))
    return chance.choice([word.swapcase(), word[:at] + word[at + 1 :], f"\ufeff{word}", word + "s"])


def hanze_lines(secret, chance):
    whisper = f'"nobody" "{secret}"'
    for command in ("message", "msg", "whisper", misspelt("message", chance)):
        yield from (f"{command} {whisper}", f'{command}"bob""{secret}"')
        yield from (f'{command} "alice" {secret}', f'{command} "bob" {secret * 40}')
    yield f'message "{secret}" "the text and the name are swapped"'
    for command in ("get", "subscribe", "challenge", "help"):
        yield from (f"{command} xmessage {whisper}", f"{command}:xmessage:{secret}")
    yield from (f"message:{secret}", f"msg={secret}")


def roborally_lines(secret, chance):
    for command, signature in COMMANDS.items():
        names = signature.required + signature.optional
        fields = [secret if name in PRIVATE_FIELDS else "x" for name in names]
        yield " | ".join([command, *fields, "surplus", secret])
        # The first would end the connection, and the text of the second is public.
        if command not in ("CLOSE_CONNECTION", "SEND_SERVER_MESSAGE"):
            yield " | ".join([command, *fields])
        yield " | ".join([misspelt(command, chance) + "x", *fields, secret])
        yield from (f"{command} {secret}", command + secret, secret)
        if PRIVATE_FIELDS.intersection(names):
            yield from (f"{command}:{secret}", f"REGISTER:x{command} | {secret}")
    yield from (f"INTRODUCE | {secret}", f"CREATE_GAME | x | x | {secret}")


def okey_lines(secret, chance):
    for command in ("CATC", misspelt("CATC", chance)):
        for scope in ("w", "l", "x", "W", ""):
            yield from (f"{command} {scope} {secret} nobody", f'{command} {scope} "{secret}')
        yield f"{command} w hello {secret}"
    yield from (f"CATC:{secret}", f"PUTT:{secret}", f"LOGI:xCATC w {secret}")
    yield from (f"CATCw{secret}", f"PUTT {secret} {secret}", f"PUT {secret}")
    for command in ("LGAM", "JLOB", "DRAW", "LLOB", "REDY", "RSTA", "WINC", "HIGH", "LLPL"):
        yield f"{command} x {secret}"


def hexchess_lines(secret, chance):
    whisper = f"@bee {secret}"
    for signature in ("Txt", "Snd", "Xyz"):
        yield hexchess.framed(signature, whisper)
    yield hexchess.framed("Get", whisper)
    for signature in ("Mov", "Lob"):  # A frame whose length is too large takes in the next frame.
        yield hexchess.framed(signature, "* 1" + hexchess.framed("Txt", whisper))
    yield hexchess.framed("Txt", "@bee ") + f"{secret} after a length that was too short"


def catan_lines(secret, chance):
    for kind in ("Chatnachricht senden", misspelt("Chatnachricht senden", chance), "Sagen"):
        for body in ({"Nachricht": secret}, {"Inhalt": secret}, {"Nachricht": [secret]}, secret):
            yield json.dumps({kind: body}, ensure_ascii=False)
        yield f'{{"{kind}":{{"Nachricht":"a", "{secret}": b"}}}}'
        yield f'{{"{kind}":{{"Nachricht":"a\n{secret}"}}}}'
    yield json.dumps({"Karten abgeben": {"Abgeben": {secret: 1}}})
    for kind in CODECS["catan"]._parser._readers:
        yield json.dumps({kind: {"Nachricht": secret}})


LINES = {
    "hanze": hanze_lines,
    "roborally": roborally_lines,
    "okey": okey_lines,
    "hexchess": hexchess_lines,
    "catan": catan_lines,
}
STRANGERS = {
    "hanze": hanze.greeted,
    "roborally": roborally.greeted,
    "okey": okey.connect,
    "hexchess": lambda stack: stack.connect("hexchess"),
    "catan": catan.greeted,
}


def frames_of(realm, line):
    framer = CODECS[realm].framer()
    framer.feed(line.encode() + (b"" if realm == "hexchess" else b"\n"))
    framer.finish()
    try:
        yield from iter(framer.next_frame, None)
    except Exception as refusal:
        assert MARK not in refusal.event.reason


def test_every_realm_is_covered():
    assert LINES.keys() == REALMS.keys()


@pytest.mark.parametrize("realm", LINES)
@given(st.text("abc XYZ019|:,{}'ä@", max_size=6), st.randoms(use_true_random=False))
def test_no_codec_keeps_a_secret_in_a_refused_line(realm, noise, chance):
    for line in LINES[realm](MARK + noise + MARK, chance):
        for frame in frames_of(realm, line):
            assert MARK[:3] not in CODECS[realm].redact(frame).lower(), frame


def public_answers(stack, players):
    """Yield the answer of every route that needs no token, for every match and every player."""
    paths = [p for p, verbs in stack.get("/openapi.json")["paths"].items() if "get" in verbs]
    matches = [one["id"] for one in stack.get("/api/matches")["matches"]]
    for path in paths:
        for value in (*matches, *players) if "{" in path else [""]:
            url = re.sub(r"\{\w+\}", str(value), path)
            with stack.http.stream("GET", url, params={"limit": 1000}) as answer:
                yield url, answer.read().decode()


@pytest.mark.parametrize("chat", [True, False], ids=["chat on", "chat off"])
def test_no_secret_reaches_a_public_route_or_the_log(serve, monkeypatch, capfd, chat):
    monkeypatch.setattr("gateway._refusal_reporter._NOTES_PER_SECOND", 1e6)
    monkeypatch.setattr("lobby_service.refusals._LINES_PER_PLAYER", 10_000)
    monkeypatch.setattr("lobby_service.refusals._LINES_PER_ADDRESS", 10_000)
    monkeypatch.setattr("lobby_service.realms.roborally._password_throttle._FREE_GUESSES", 100)
    stack = serve(**MATCH_SETTINGS, chat={"enabled": chat}, roborally={"admin_password": MARK})
    admin = Admin(stack)
    for realm, lines in LINES.items():
        text = ("" if realm == "hexchess" else "\n").join([*lines(MARK, random.Random(1)), ""])
        for client in (STRANGERS[realm](stack), IN_MATCH[realm](stack)[0]):
            client.socket.sendall(text.encode())
            client.socket.shutdown(socket.SHUT_WR)
            client.rest()
    for match in stack.get("/api/matches", status="live")["matches"]:
        admin.send(f"/api/admin/matches/{match['id']}/abort")  # The match may have ended meanwhile.
    until(lambda: not stack.get("/api/matches", status="live")["total"])
    until(lambda: stack.get("/api/matches")["total"] == len(REALMS))
    for realm in REALMS:
        until(lambda realm=realm: stack.get("/api/refusals", realm=realm)["total"] >= 5)

    notes = admin.do("/api/refusals?limit=1000", "GET")
    assert notes["total"] == len(notes["refusals"]) and MARK not in str(notes).lower()
    for url, text in public_answers(stack, ["alice", "ant"]):
        assert MARK not in text.lower(), url
    assert MARK not in "".join(capfd.readouterr()).lower()


def test_a_line_that_holds_the_password_in_a_public_field_is_shown_as_it_was_sent(serve):
    stack = serve(roborally={"admin_password": "admin"})
    (ada,) = roborally.registered(stack, "Ada")
    ada.ask("GET_GAME | apple admin pear")
    (note,) = until(lambda: stack.get("/api/refusals")["refusals"])
    assert note["line"] == "GET_GAME | apple admin pear"


def test_a_time_out_is_noted_without_the_line_that_came_before_it(serve):
    stack = serve(hexchess={"turn_seconds": 0.5})
    players = hexchess.in_game(stack)
    for player in players:
        player.say("Get", "#players")
    notes = until(lambda: stack.get("/api/refusals")["refusals"])
    assert all(note["line"] == "" and "no legal move came" in note["reason"] for note in notes)


@pytest.mark.parametrize(
    ("realm", "line", "shown"),
    [
        ("hanze", 'message "bob" "psst"', "message …"),
        ("hanze", "\ufefflogin alice", "\ufefflogin …"),
        ("hanze", "login:Zelda", None),
        ("hanze", "move4", None),
        ("okey", "LOGI:Zelda", None),
        ("okey", "JLOB1", None),
        ("roborally", "REGISTER:Zelda", None),
        ("roborally", "REGISTER: Zelda and more", "REGISTER: Zelda ***"),
        ("hanze", "subscribe Tic Tac Toe", "subscribe Tic Tac Toe"),
        ("hexchess", "Mov cx 00000018* 0 1 0 2", "Mov cx 00000018* 0 1 0 2"),
        ("hexchess", "Txt cx 00000018@bee psst", "Txt cx 00000018 …"),
        ("catan", '{"Bauen":{"Typ":"Haus","Ort":[{"x":-1,"y":2}]}}', None),
        ("catan", "{Würfeln: {}}", None),
        ("catan", '{"Chatnachricht senden":{"Nachricht":"psst"}}', '{"Chatnachricht senden"…'),
    ],
)
def test_what_is_public_in_a_line_is_kept(realm, line, shown):
    assert CODECS[realm].redact(line) == (shown or line)
