import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.duel import Forfeit, Moved, Place
from games.messages import Refusal, Refused
from gateway.framing import LineFramer
from gateway.protocols.hanze import CODEC
from shared._messages.common import Said
from shared._settings.loading import AllSettings
from shared._storage.packing import pack
from shared.realms.hanze import messages as hanze

codec = CODEC(AllSettings(), "")
WORDS = ["login", "move", "challenge", "accept", "subscribe", "message", "get", "help", '"', "4"]
client_lines = st.lists(st.sampled_from(WORDS) | st.text(max_size=6), max_size=5).map(" ".join)


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("MOVE 4", Place(4, "4")),
        ('  move \t "4"  ', Place(4, "4")),
        ("move four", Place(None, "four")),
        ("move ٤", Place(None, "٤")),
        ("move " + "9" * 5000, Place(None, "9" * 5000)),
        ("forfeit ", Forfeit()),
        ('login "Jo Ann"', hanze.Login("Jo Ann", True)),
        ("login a:b", hanze.Login("a:b", False)),
        ("login " + "n" * 65, hanze.Login("n" * 65, False)),
        ("subscribe OTHELLO", hanze.Subscribe("reversi")),
        ("challenge bob Reversi", hanze.Challenge("bob", "reversi", "Reversi")),
        (
            'challenge "Jo Ann" "tic-tac-toe" 5',
            hanze.Challenge("Jo Ann", "tictactoe", "tic-tac-toe", 5),
        ),
        ('challenge "accept" "Reversi"', hanze.Challenge("accept", "reversi", "Reversi")),
        ('Challenge ACCEPT "7"', hanze.Accept(7)),
        ('message "good game"', hanze.Chat("good game")),
        ('msg "bob" good game', hanze.Chat("good game", "bob")),
        ("BYE", hanze.Logout()),
        (" \t", None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_lines_are_read_leniently(line, command):
    assert codec.parse(line) == command


@given(client_lines)
def test_any_line_gives_something_that_can_be_sent_or_one_error_line(line):
    try:
        assert pack(codec.parse(line))
    except Refusal as refusal:
        assert re.fullmatch(rb"ERR [^\r\n]+\r\n", codec.render(refusal.event))


@given(st.text())
def test_a_users_text_never_adds_a_line_or_a_field(text):
    for event, quotes in ((Moved("al", text, legal=False), 6), (Said("private", "al", text), 4)):
        line = codec.render(event).decode()
        assert len(line.splitlines()) == 1 and line.count('"') == quotes
    assert len(codec.render(Refused("unknown_get", "", text)).decode().splitlines()) == 1


@given(
    st.lists(st.tuples(st.text("aü€ ", min_size=1), st.sampled_from(["\n", "\r\n", "\r"]))),
    st.lists(st.integers(1, 7), min_size=1),
)
def test_framing_does_not_depend_on_how_bytes_are_split(lines, sizes):
    data = "".join(text + end for text, end in lines).encode()
    framer, frames = LineFramer(1000), []
    while data:
        sizes.append(size := sizes.pop(0))
        framer.feed(data[:size])
        data = data[size:]
        frames += iter(framer.next_frame, None)
    assert frames == [text for text, _ in lines]


def test_help_get_has_the_eight_lines_that_a_real_client_counts():
    lines = codec.parse("help get").decode().split("\r\n")[:-1]
    assert len(lines) == 8
    assert lines[2:4] == ["SVR HELP ", "SVR HELP usage: get <gamelist | playerlist>"]


@pytest.mark.parametrize(("dialect", "is_listed"), [("2021", True), ("classic", False)])
def test_help_lists_message_in_the_dialect_that_has_it(dialect, is_listed):
    answer = CODEC(AllSettings(hanze={"dialect": dialect}), "").parse("help")
    assert (b"\r\nSVR HELP message " in answer) == is_listed
