"""Tests HexChess's names, chat and lobbies over TCP."""

from lobby_service.capacity import Capacity
from tests.hexchess.dialogue import Player, framed, named

TAKEN = "Username already exists you might name yourself "
COUNT = "Current number of players in this lobby: "


def test_a_refused_name_brings_a_free_suggestion_and_leaves_the_old_name(stack):
    ant, other, _ = named(stack, "ant"), named(stack, "Ant"), named(stack, "ant0")
    assert other.ask("Nam", "ant") == f"{TAKEN}ant1"
    unfit = ["", " \t", "LEFT", "#1", "Lobby", "PLAYERS", "Your username is ", "x" * 201]
    for number, name in enumerate(unfit, 2):
        assert other.ask("Nam", name) == f"{TAKEN}player{number}"
    assert ant.ask("Nam", "ant") == "Your username is : ant"
    assert ant.ask("Get", "#players") == "PLAYERS:[Ant, ant0, ant]"


def test_a_suggestion_is_never_too_long_to_take(serve):
    stack = serve()
    named(stack, "x" * 200)
    assert named(stack, "ant").ask("Nam", "x" * 200) == f"{TAKEN}player1"


def test_chat_reaches_all_others_and_a_whisper_only_its_target(stack):
    ant, bee, ann = (named(stack, name) for name in ("ant", "bee", "ann lee"))
    thief, unnamed = named(stack, "bee hi"), stack.connect("hexchess", kind=Player)
    unnamed.expect_nothing()
    for text in ("@bee hi ", "@ ann lee 😀", "@5 hi"):
        ant.say("Txt", text)

    bee.expect("ant(psst):  hi")
    ann.expect("ant(psst):  😀")
    for other in (bee, ann, thief, unnamed):
        other.expect("ant: @5 hi")
    unnamed.say("Get", "@bee hi")
    for other in (ant, bee, ann, thief):
        other.expect("5: @bee hi")


def test_a_speaker_is_told_when_chat_is_off(serve):
    assert named(serve(chat={"enabled": False}), "ant").ask("Txt", "hi") == "Chat is switched off."


def test_long_chat_to_many_counts_as_several_messages_or_is_refused(serve):
    stack = serve(chat={"burst": 4, "per_second": 0.001})
    ant, *listeners = (named(stack, f"p{number}") for number in range(4))
    ant.say("Txt", "x" * 65_000)
    listeners[0].expect("p0: " + "x" * 65_000)
    assert ant.ask("Txt", "y" * 65_000) == "Your message was not sent. Please slow down."
    ant.say("Txt", "short")
    listeners[0].expect("p0: short")

    for number in range(4, 70):
        named(stack, f"p{number}")
    assert ant.ask("Txt", "z" * 65_000) == "Your message was not sent. It is too long."


def test_those_who_stay_move_up_when_somebody_leaves_or_quits(stack):
    ant, bee = named(stack, "ant"), named(stack, "bee")
    ant.say("Lob", "4")
    ant.expect("You have joined lobby number: 4", f"{COUNT}1", "You are b!")
    bee.say("Lob", "4")
    bee.expect("You have joined lobby number: 4", f"{COUNT}2", "You are w!")
    ant.expect(f"{COUNT}2")

    assert ant.ask("Lob", "Leave") == "You left the lobby!"
    bee.expect("ant left the Lobby!", "You are b!", f"{COUNT}1")
    ant.say("Lob", "4")
    assert ant.lines(3)[-1] == "You are w!"
    ant.send("QUI")
    assert ant.rest() == b""
    bee.expect(f"{COUNT}2", "ant left the Lobby!", "You are b!", f"{COUNT}1")
    assert named(stack, "ant").listing("#lobbies")[4] == "Lobby 4: [bee]"


def test_bad_requests_get_their_refusal_or_silence(serve):
    ant = named(serve(hexchess={"lobbies": 2}), "ant")
    assert ant.ask("Lob", "2") == "Lobby doesn't exist!"
    assert ant.ask("Lob", "") == ant.ask("Lob", "²") == "Wrong input!"
    assert ant.ask("Mov", "* 1 2 3") == "wrong Syntax"
    ant.send(framed("Lob", "L"), framed("Mov", "* a b c d"), framed("Fld", "x"), "Bel pong ans")
    ant.expect_nothing()

    ant.say("Lob", "1")
    ant.lines(3)
    assert ant.ask("Lob", "0") == "Wrong input!"
    assert ant.ask("Mov", "* 0 1 0 2") == "wrong Syntax"
    ant.send("Txt cx zzzzzzzz")
    assert ant.rest() == b""


def test_the_third_seat_stays_shut_while_the_server_has_no_room_for_a_match(serve, monkeypatch):
    async def find_no_room(capacity, link):
        capacity.shortage = "Redis's memory is full"

    monkeypatch.setattr(Capacity, "measure", find_no_room)
    stack = serve()
    ant, bee, cat = (named(stack, name) for name in ("ant", "bee", "cat"))
    assert ant.ask("Lob", "0") == bee.ask("Lob", "0") == "You have joined lobby number: 0"
    assert cat.ask("Lob", "0") == "Lobby's full. Please choose another one!"
    assert cat.listing("#lobbies")[0] == "Lobby 0: [ant, bee]"
