"""The log of refused lines keeps what each student needs, whatever the classmates do."""

import base64
from zlib import crc32

import pytest

from tests.classroom.steps import arrive, is_given, reasons_for
from tests.hanze.dialogue import EARLIER, greeted, in_match, logged_in
from tests.okey import dialogue as okey
from tests.support.client import Client
from tests.support.every_realm import IN_MATCH, MATCH_SETTINGS
from tests.support.tournaments import Admin
from tests.support.waiting import until


def refusals(stack, **filters):
    return stack.get("/api/refusals", limit=1000, **filters)["refusals"]


def refuse(stack, line, machine=1, name=None):
    with Client.coming_from(f"127.0.2.{machine}"):
        client = logged_in(stack, name) if name else greeted(stack)
    assert client.ask(line).startswith("ERR")
    client.close()


@pytest.mark.parametrize(
    ("machine", "looped"),
    [(1, "login a,b"), (1, "login bot,{number}"), (1, "get {word}"), (2, "login {word},")],
)
def test_a_reconnect_loop_pushes_out_only_its_own_lines(serve, machine, looped):
    stack = serve()
    refuse(stack, "login Zel,da")
    for number in range(70):
        refuse(stack, looped.format(number=number, word="x" * (number + 1)), machine)
    kept = 50 if machine == 1 else 51
    until(lambda: stack.get("/api/refusals")["dropped"] == 71 - kept)
    lines = [one["line"] for one in refusals(stack, player="")]
    assert len(lines) == kept and lines[-1] == "login Zel,da"
    cursor = stack.get("/api/refusals", limit=1)["next_cursor"]
    assert str(crc32(f"127.0.2.{machine}".encode())).encode() not in base64.urlsafe_b64decode(
        cursor + "=="
    )


def test_the_log_stays_bounded_under_new_names_and_new_addresses(serve, monkeypatch):
    monkeypatch.setattr("lobby_service.refusals._MAX_PLAYERS", 10)
    monkeypatch.setattr("lobby_service.refusals._MAX_ADDRESSES", 5)
    stack = serve()
    refuse(stack, "dance", name="ann")
    for number in range(15):
        refuse(stack, "dance", name=f"bot{number}")
        refuse(stack, "dance", machine=2, name="x" * (number + 1))
        refuse(stack, f"get {number}", machine=10 + number)
    until(lambda: refusals(stack, search="get 14"))
    names = [one["player"] for one in refusals(stack)]
    assert (len(names), names.count(""), names[-1]) == (15, 5, "ann")


def test_search_finds_a_part_of_a_name_in_any_case_and_a_refused_login(serve):
    stack = serve()
    refuse(stack, "login:Zelda")
    refuse(stack, "dance")
    refuse(stack, "dance", name="ZELDA2")
    arrive(stack, "hexchess", "Zelda3").say("Xyz", "")
    until(lambda: len(refusals(stack)) == 4)
    found = [(one["name"], one["line"][:11]) for one in refusals(stack, search="zELd")]
    assert found[1:] == [("ZELDA2", "dance"), ("", "login:Zelda")] and found[0][0] == "Zelda3"
    assert refusals(stack, player="zeld") == []


def test_a_losing_move_names_its_match_even_after_a_flood(serve):
    stack = serve(hanze=EARLIER)
    alice, _ = in_match(stack)
    alice.send(*["dance"] * 100, "move 99")
    (match,) = stack.recorded(1)
    until(lambda: "loses the match" in reasons_for(stack, "alice"))
    last = refusals(stack)[0]
    assert (last["line"], last["match"]) == ("move 99", match["id"])


@pytest.mark.parametrize(
    ("realm", "reason"),
    [
        ("hanze", "your time of 0.3 s ran out, and you lost the match"),
        ("okey", "your time of 0.3 s ran out, so the match went on without your move"),
        ("roborally", "your time of 0.3 s ran out, so the match went on without your move"),
        ("hexchess", "no legal move came within 0.3 s, so you are out"),
        ("catan", "ran out, so the server chose for you"),
    ],
)
def test_a_time_out_leaves_one_entry_with_its_match(serve, realm, reason):
    clock = ["programming_seconds", "choice_seconds"] if realm == "roborally" else ["turn_seconds"]
    stack = serve(**{realm: MATCH_SETTINGS.get(realm, {}) | dict.fromkeys(clock, 0.3)})
    players = IN_MATCH[realm](stack)
    admin = Admin(stack)
    path = "/api/refusals?limit=1000"
    entries = until(lambda: [one for one in admin.do(path, "GET")["refusals"] if one["match"]])
    (match,) = stack.get("/api/matches")["matches"]
    assert entries[-1]["reason"].endswith(reason) and entries[-1]["match"] == match["id"]
    if realm in ("hexchess", "catan"):
        assert not any("your time of" in entry["reason"] for entry in entries)
    for player in players:
        player.close()


def test_a_client_that_is_closed_for_its_silence_learns_why(serve):
    stack = serve(okey={**okey.QUICK, "idle_seconds": 0.5})
    okey.logged_in(stack, "ant")
    until(lambda: reasons_for(stack, "ant") == "no line came for 0.5 s, so you were disconnected")


def test_a_refused_name_says_which_character_is_at_fault(serve):
    stack = serve(okey=okey.QUICK)
    for realm, name, fault in [
        ("hanze", "a:b", "this name has ':' in it"),
        ("hanze", "a\x07b", "this name has U+0007 in it"),
        ("hanze", "a" * 65, "this name is too long"),
        ("roborally", "a\tb", "this has U+0009"),
        ("hexchess", "#1", "would start with '#'"),
        ("okey", "a b", "this name has a space in it"),
        ("okey", "a" * 31, "a name has 1 to 30 characters"),
    ]:
        assert not is_given(stack, realm, name)
        until(lambda fault=fault: any(fault in one["reason"] for one in refusals(stack)))
