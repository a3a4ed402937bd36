from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.hexchess import messages as game
from games.hexchess.pieces import ARMIES, EMPTY
from games.messages import Refusal
from gateway.protocols.hexchess.codec import HexChessCodec
from lobby_service.realms.hexchess.names import objection_to
from shared._messages.common import Said
from shared._settings.loading import AllSettings
from shared.realms.hexchess import messages as lobby
from shared.realms.hexchess import wire
from tests.hexchess.dialogue import framed

CODEC = HexChessCodec(AllSettings(), "")
CUTS = st.lists(st.integers(0, 400))


def frames_of(data, cuts=()):
    """Return the frames in the data. If the framer gave up, the last item is the refusal's code."""
    framer, frames = CODEC.framer(), []
    bounds = [0, *sorted(cuts), len(data) + 400]
    try:
        for start, stop in pairwise(bounds):
            framer.feed(data[start:stop])
            frames += iter(framer.next_frame, None)
    except Refusal as refusal:
        frames.append(refusal.event.code)
    return frames


@given(st.lists(st.text(), max_size=5), CUTS)
def test_frames_come_back_as_they_were_written(payloads, cuts):
    data = b"".join(wire.frame("Txt", payload) for payload in payloads)
    assert data == "".join(framed("Txt", payload) for payload in payloads).encode()
    assert [CODEC.parse(frame).text for frame in frames_of(data, cuts)] == payloads


PIECES = st.sampled_from(
    [b"QUI", b"Bel pong ans", b"Bel cx ", b"Rec cx 00000011", b"Txt cx 00000012", b"0000000f"]
) | st.sampled_from(["😀".encode(), "€".encode(), b"\xf0\x9f", b"\xff", b"abc"])


@given(st.lists(PIECES | st.binary(max_size=4)).map(b"".join), CUTS)
def test_framing_does_not_depend_on_how_the_bytes_are_split(data, cuts):
    assert frames_of(data) == frames_of(data, cuts) == frames_of(data, range(len(data)))


@given(st.text("".join(ARMIES) + EMPTY, min_size=217, max_size=217))
def test_a_board_comes_back_as_it_was_written(board):
    assert wire.read_board(wire.write_board(board)) == board


@given(st.tuples(*[st.integers(-(2**31), 2**31 - 1)] * 4))
def test_a_move_comes_back_as_it_was_written(squares):
    text = " ".join(map(str, squares))
    assert CODEC.parse(framed("Mov", f"* {text}")) == game.Move(squares, text)


@given(st.sampled_from("MTSNLGQBRX"), st.text() | st.text("0123456789 +-*L#"))
def test_parsing_raises_nothing_but_a_refusal_with_a_reason(letter, payload):
    try:
        CODEC.parse(framed(f"{letter}xx", payload))
    except Refusal as refusal:
        assert refusal.event.reason


@pytest.mark.parametrize(
    ("data", "frames"),
    [
        (b"QU", []),
        (b"QUI", ["QUI"]),
        (b"Bel pong ans", ["Bel pong ans"]),
        (b"Bel pong ansQUI", ["Bel pong ans", "QUI"]),
        (b"Bel cx 00000013pingQUI", ["Bel cx 00000013ping", "QUI"]),
        (b"Rec cx 00000012abQUI", ["Rec cx 00000012ab", "QUI"]),
        (b"Rec cx 0000000fQUI", ["Rec cx 0000000f", "QUI"]),
        (b"Txt cx 00000003QUI", ["Txt cx 00000003", "QUI"]),
        (b"Txt cx 00000011\xffa", ["Txt cx 00000011\ufffda"]),
        ("Txt😀😀00000010a".encode(), ["Txt\ufffd\ufffd\ufffd\ufffd00000010a"]),
        ("Txt cx 00000010😀".encode(), ["Txt cx 00000010\ufffd"]),
        (b"Txt cx 00010000", []),
        (b"Txt cx 00010001", ["bad_frame"]),
        (b"Txt cx 0000001g", ["bad_frame"]),
        (b"Txt cx +000_010a", ["bad_frame"]),
    ],
)
def test_irregular_and_broken_frames(data, frames):
    assert frames_of(data) == frames_of(data, range(len(data))) == frames


def test_the_longest_frame_can_arrive_byte_by_byte():
    frame = framed("Txt", "ü" * (65_536 - 15))
    assert frames_of(frame.encode(), range(len(frame.encode()))) == [frame]


@pytest.mark.parametrize(
    ("signature", "payload", "command"),
    [
        ("Nxx", "ant", lobby.TakeName("ant")),
        ("Get", "! Players \n", lobby.ListPlayers()),
        ("Get", "@bee hi", lobby.Chat("@bee hi", may_whisper=False)),
        ("Lob", "0" * 5000 + "7", lobby.JoinLobby(7)),
        ("Lob", "9" * 5000, lobby.JoinLobby(999_999_999)),
        ("Mov", "x\t+0  01 0\n2 more", game.Move((0, 1, 0, 2), "+0 01 0 2")),
        ("Mov", "* 0 1 0 2147483648", game.Move(None)),
        ("Mov", "* 0 1 0 " + "9" * 5000, game.Move(None)),
        ("Rec", "anything", None),
        ("Bel", "", b"Bel cx 00000012Ans"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_odd_commands(signature, payload, command):
    assert CODEC.parse(framed(signature, payload)) == command


def test_no_name_and_no_text_can_begin_a_frame_with_a_trigger():
    cuts = [(t[:n], t[n:]) for t in wire.TRIGGERS for n in range(len(t) + 1)]
    allowed = [(name, rest) for name, rest in cuts if not objection_to(name)]
    assert len(allowed) > 150
    for name, rest in allowed:
        events = [game.Tried(name, "0 0 0 0"), game.OtherLeftMatch(name)]
        events += [lobby.OtherLeftLobby(name)]
        texts = (rest, rest[1:], rest[2:])
        events += [Said(scope, name, text) for scope in ("all", "private") for text in texts]
        for event in events:
            (frame,) = frames_of(CODEC.render(event))
            assert not frame[15:].startswith(wire.TRIGGERS), frame


def test_a_name_cannot_add_a_line_an_entry_or_a_seat():
    names = ["a, LEFT", "b\nLobby 1: []", "c\td"]
    listed = CODEC.render(lobby.PlayerList(names)).decode()
    assert listed == framed("Txt", "PLAYERS:[a,_LEFT, b_Lobby 1: [], c\td]")
    assert frames_of(CODEC.render(game.Started(names, 0)))[0][15:] == "#a,_LEFT b_Lobby_1:_[] c_d"
