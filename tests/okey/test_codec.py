import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.messages import Refusal
from games.okey.messages import Discard
from games.okey.tiles import padded
from gateway.protocols.okey import CODEC
from shared._messages.common import Command, Message, Said
from shared._settings.loading import AllSettings
from shared._storage.packing import list_unpacker, pack
from shared.realms.okey.messages import JoinTable, TableList
from shared.realms.okey.tokens import decode, encode

codec = CODEC(AllSettings(), "")
awkward = st.text('a "\\%\t', max_size=8) | st.text(st.characters(codec="utf-8"), max_size=8)


@given(st.lists(st.lists(st.lists(awkward, max_size=3), max_size=3), max_size=3))
def test_nested_lists_survive_encoding_and_decoding(value):
    line = encode(encode(encode(inner) for inner in middle) for middle in value)
    assert [[decode(inner) for inner in decode(middle)] for middle in decode(line)] == value


@pytest.mark.parametrize(
    ("token", "line"),
    [("", '"%"'), ("100%", "100%"), ('say "hi"', r'"say \"hi\"%"'), ("in \\", r'"in \%"')],
)
def test_a_token_is_quoted_only_if_it_must_be(token, line):
    assert encode([token]) == line


@pytest.mark.parametrize(
    ("line", "tokens"),
    [('a  "b c"', ["a", "b c"]), ('"" b%', ["b"]), ('a "open', ["a"]), (r'\"a b"', ["\\a b"])],
)
def test_irregular_quoting_is_read_leniently(line, tokens):
    assert decode(line) == tokens


def frames(chunks):
    framer, found = codec.framer(), []
    for chunk in filter(None, chunks):
        framer.feed(chunk)
        found += iter(framer.next_frame, None)
    return found


@given(st.lists(st.sampled_from([b"\r", b"\n", b"PING", b"\xc3", b"\xbc", b"\xff"])), st.data())
def test_framing_does_not_depend_on_how_bytes_are_split(pieces, data):
    stream = b"".join(pieces)
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)))))
    chunks = [stream[start:stop] for start, stop in zip([0, *cuts], [*cuts, None], strict=True)]
    assert frames(chunks) == frames([stream])


@given(
    st.sampled_from(["PUTT", "DRAW", "JLOB", "CATC", "LOGI", "LGAM", ""]),
    st.lists(awkward | st.sampled_from(["w", "b", "7:RED", "7:RED 0:BLUE", "9" * 5000, "-3"])),
)
def test_any_line_is_refused_or_becomes_a_command_that_can_travel(word, arguments):
    with contextlib.suppress(Refusal):
        if isinstance(command := codec.parse(f"{word} {encode(arguments)}"), Message):
            assert list_unpacker(Command)(pack([Command(1, command)]))[0].body == command


@given(st.text('a "\\%\v\x85\u2028', max_size=12))
def test_chat_stays_one_token_of_one_line(text):
    chat = codec.parse(encode(["CATC", "b", text + " PWIN eve"]))
    (line,) = codec.render(Said("all", "ant", chat.text)).decode().splitlines()
    assert decode(line) == ["CATS", "b", chat.text, "ant"]


@pytest.mark.parametrize(("text", "number"), [("007", 7), ("+9", 9), ("-2147483648", -(2**31))])
def test_a_lobby_number_is_a_signed_decimal(text, number):
    assert codec.parse(f"JLOB {text}") == JoinTable(number)


@pytest.mark.parametrize(
    "line",
    ["JLOB 2147483648", "JLOB 1_0", "logi a", "LGAM x", "CATC w hi", "PUTT 1:RED", "PUTT 1:red a"]
    + [encode(["PUTT", "1:RED", rack]) for rack in ("14:RED", "1", encode([""] * 25))],
)
def test_a_bad_line_gets_a_reason_but_no_reply(line):
    with pytest.raises(Refusal, match=r"takes|unknown command") as refusal:
        codec.parse(line)
    assert codec.render(refusal.value.event) == b""


def test_a_short_rack_is_padded():
    assert codec.parse("PUTT 1:RED 2:BLUE") == Discard("1:RED", padded(["2:BLUE"]))


@pytest.mark.parametrize(
    ("commas", "listing", "expected"),
    [
        (False, "running", '+LGAM r "1 2%"'),
        (False, "finished", '+LGAM f "1:a_9_eve 2:%"'),
        (True, "open", '+LGAM o "1:4 2:4%"'),
        (True, "running", "+LGAM r 1,2"),
        (True, "finished", '+LGAM f "1:a_9_eve,2: %"'),
    ],
)
def test_game_lists_take_commas_if_set_and_no_winner_adds_an_entry(commas, listing, expected):
    tables = TableList(listing, [("1", 4, "a,9:eve"), ("2", 4, "")])
    rendered = CODEC(AllSettings(okey={"comma_lists": commas}), "").render(tables)
    assert rendered == f"{expected}\r\n".encode()


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ('PUTT 1:RED "2:RED 3:RED%"', "PUTT …"),
        ("putt 1-RED 2-RED", "putt …"),
        ('PUT 1:RED "2:RED 3:RED%"', "PUT …"),
        ("CATC w secret bob", "CATC w …"),
        ("JLOB x", "JLOB x"),
    ],
)
def test_a_refused_line_is_kept_without_its_rack_or_whisper(line, shown):
    assert codec.redact(line) == shown
