"""Replays the recordings of the original server and of its rules engine."""

import pytest

from games.chance import Chance
from games.contract import Step
from games.hexchess import RULES
from games.hexchess.rules import Game, HexChessOptions
from gateway.protocols.hexchess.codec import HexChessCodec
from shared._settings.loading import AllSettings
from shared.realms.hexchess.wire import read_board, write_board
from tests.hexchess.dialogue import Player, announced, framed
from tests.support import transcripts

CONVERSATIONS = [
    name
    for name in transcripts.names("chess")
    if name not in ("move_vectors.jsonl", "quirk_leave.jsonl")
]


def script_of(name):
    """Return the recording without the original server's complaint about a winning move."""
    script, has_won = [], False
    for event in transcripts.load("chess", name):
        has_won = event["dir"] == "<" and (has_won or event["line"].endswith("has won"))
        if not (has_won and event["line"].endswith("wrong Syntax")):
            script.append(event)
    return script


def replay(stack, events, bytewise=False):
    """Replay the recording, and return the clients that are still connected."""
    clients = {}
    for number, event in enumerate(events, 1):
        if event["c"] not in clients:
            clients[event["c"]] = stack.connect("hexchess", kind=Player)
            # This makes sure that the client gets its number before the next one connects.
            clients[event["c"]].expect_nothing()
        client, line = clients[event["c"]], event["line"]
        if event["dir"] == "<":
            assert client.raw_frame() == line, f"event {number}"
            continue
        (client.send_bytewise if bytewise else client.send)(line)
        if line.startswith("QUI"):
            assert clients.pop(event["c"]).rest() == b""
    return clients


@pytest.mark.parametrize("manner", ["plain", "bytewise", "forgetful"])
@pytest.mark.parametrize("name", CONVERSATIONS)
def test_a_recording_replays_exactly(serve, name, manner):
    stack = serve(forgetful=manner == "forgetful")
    for client in replay(stack, script_of(name), manner == "bytewise").values():
        client.expect_nothing()


def test_the_recording_of_leaving_differs_only_as_intended(serve):
    def heard(labels, *texts):
        frames = [("Txt", text) if isinstance(text, str) else text for text in texts]
        return [{"c": c, "dir": "<", "line": framed(*frame)} for c in labels for frame in frames]

    def find(text, start=0):
        return next(i for i in range(start, len(events)) if events[i]["line"].endswith(text))

    events = script_of("quirk_leave.jsonl")
    stray = find("You are b!", find("You left the lobby!"))
    events[stray : stray + 2] = heard("B", "ant left the Lobby!", "You are b!")

    opening = read_board(events[find("@$")]["line"].partition(".")[2])
    without_black = write_board("".join("." if piece.islower() else piece for piece in opening))
    goes_on = (*announced("Black has lost"), *announced("w turn"))
    listing = find("#lobbies")
    events[listing:listing] = heard("AC", *goes_on, ("Fld", f"0 0 0 0.{without_black}"))

    ends = (*announced("Red has lost"), *announced("White has won"))
    events[find("* 14 2 13 2") : find("#highscores")] = heard("A", *ends)

    for client in replay(serve(), events).values():
        client.expect_nothing()


def test_the_rules_agree_with_the_original_engine_on_every_vector():
    codec = HexChessCodec(AllSettings(), "")

    def answer(board, seat, move):
        step = Step(["ant", "bee", "cat"], Chance(0))
        state = Game(HexChessOptions(), board, [], seat)
        RULES.act(state, seat, codec.parse(framed("Mov", f"* {move}")), step)
        said = b"".join(codec.render(event) for to, event in step.events if to == 1 << seat)
        return said.decode().rpartition("Txt cx ")[2][8:]

    for vector in transcripts.load("chess", "move_vectors.jsonl"):
        board, seat = read_board(vector["board"]), "bwr".index(vector["turn"])
        assert write_board(board) == vector["board"]
        listed = RULES.legal_actions(Game(HexChessOptions(), board, [], seat), seat)
        assert sorted(move.text for move in listed) == sorted(vector["legal"])
        assert {answer(board, seat, move) for move in vector["legal"]} == {"valid move"}
        assert {move: answer(board, seat, move) for move in vector["refused"]} == vector["refused"]
        assert "valid move" not in [answer(board, seat, move) for move in vector["original_only"]]
