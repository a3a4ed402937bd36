"""Tests how `parlour check` treats a program, in ways that are the same for every drill."""

import random
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.registry import GAMES
from shared._bots.programs import Program
from shared._settings.loading import AllSettings
from tests.support.ports import free_port
from tests.workbench.in_process import check, failures, hanze, hanze_words
from workbench._game_adapters import GameAdapter, game_adapter_of
from workbench._protocol_adapters import ProtocolAdapter
from workbench.tap import pieces_of

SOME = ("seat-1", "second-match", "opponent-leaves", "odd-names")


def script(text):
    return Program("student", (sys.executable, "-S", "-c", text, "{port}"), Path())


@pytest.mark.parametrize("manner", ["subscribes", "accepts", "challenges", "waits"])
def test_a_client_passes_however_it_comes_by_its_matches(manner):
    assert failures(check("tictactoe", hanze("tictactoe", manner), *SOME)) == {}


def test_one_flaw_fails_one_drill():
    results = check("tictactoe", hanze("tictactoe", "never-first"))
    assert list(failures(results)) == ["seat-1"]
    wire, stderr = results["seat-1"].detail.split("Its stderr:")
    assert 'server: SVR GAME YOURTURN {TURNMESSAGE: ""}' in wire
    assert "RuntimeError: no last move" in stderr


def test_a_client_that_plays_one_match_fails_only_the_second():
    results = check("tictactoe", hanze("tictactoe", "one-match"), *SOME, "error-reply")
    assert list(failures(results)) == ["second-match"]


def test_a_flaw_of_every_match_is_not_put_down_to_a_later_drill():
    results = check("tictactoe", hanze("tictactoe", "blunders"), "seat-1", "seat-2", "odd-names")
    assert "`move 99`: a move is a cell number from 0 to 8" in results["seat-1"].summary
    assert results["odd-names"].cause.startswith("It fails like this in a plain match too")


def test_a_missing_line_end_is_pointed_out():
    result = check("tictactoe", hanze("tictactoe", "no-line-end"), "seat-1", start_s=1.5)["seat-1"]
    assert result.cause.startswith("Its last message has no line end")


def test_a_program_that_never_connects_is_given_up_after_two_tries():
    results = check("reversi", script("import time; time.sleep(60)"), start_s=0.1)
    summaries = [result.summary for result in results.values()]
    assert summaries[:2] == ["It did not connect in 0.1 s."] * 2
    assert all(summary.startswith("Not run") for summary in summaries[2:])
    assert not any(result.passed for result in results.values())


def test_a_flood_of_output_is_cut_and_cannot_steer_the_terminal():
    flood = "import sys; sys.stderr.write('\\x1b[2Jx' * 5_000_000); sys.exit(3)"
    result = check("reversi", script(flood), "seat-1")["seat-1"]
    assert result.summary == "It crashed (exit status 3) before it connected."
    assert "\\x1b[2Jx" in result.detail and "\x1b" not in result.detail
    assert len(result.detail) < 2000


def test_a_flood_of_lines_ends_with_the_clock():
    flood = (
        "import socket, sys\n"
        "s = socket.create_connection(('127.0.0.1', int(sys.argv[1])))\n"
        "s.sendall(b'login a\\n')\n"
        "while True: s.sendall(b'mvoe 4\\n'); s.recv(9999)"
    )
    result = check("tictactoe", script(flood), "seat-1", clock_s=0.3, ask_s=0.05)["seat-1"]
    assert "did not move within the clock" in result.summary
    assert result.cause.startswith("The server refused `mvoe 4`")


def test_a_command_without_a_port_gets_the_usual_one():
    port = free_port()
    program, settings = hanze("tictactoe", port=port), AllSettings(hanze={"port": port})
    assert failures(check("tictactoe", program, "seat-1", "seat-2", settings=settings)) == {}


@pytest.mark.parametrize(
    ("habit", "failed", "starts"),
    [("sound", [], 1), ("never-first", ["seat-1"], 2)],
)
def test_a_client_started_by_hand_is_kept_until_it_fails(habit, failed, starts):
    port, is_done, statuses = free_port(), threading.Event(), []

    def start_again_and_again():
        while not is_done.wait(0.05):
            words = hanze_words("tictactoe", habit, port=port, name="hand")
            ran = subprocess.run(words, capture_output=True, timeout=60)
            if b"ConnectionRefusedError" not in ran.stderr:
                statuses.append(ran.returncode)

    student = threading.Thread(target=start_again_and_again)
    student.start()
    try:
        results = check("tictactoe", None, *SOME, settings=AllSettings(hanze={"port": port}))
    finally:
        is_done.set()
        student.join()
    assert list(failures(results)) == failed
    assert len(statuses) == starts


def test_a_client_started_by_hand_must_come_back_by_itself_for_a_second_match():
    port = free_port()
    words = hanze_words("tictactoe", "one-match", "waits-for-server", port=port, name="hand")
    with subprocess.Popen(words):
        settings = AllSettings(hanze={"port": port})
        results = check("tictactoe", None, "second-match", settings=settings, return_s=0.2)
    assert "Keep running" in failures(results)["second-match"]


def test_a_failure_of_the_server_ends_the_check_instead_of_blaming_the_program(monkeypatch):
    monkeypatch.setattr("workbench._game_adapters.GameAdapter.is_due", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        check("tictactoe", hanze("tictactoe"), "seat-1")


def test_a_game_without_its_own_adapters_gets_the_general_drills(built_in, monkeypatch):
    monkeypatch.setattr("workbench._match_runner.game_adapter_of", GameAdapter)
    monkeypatch.setattr(
        "workbench._match_runner.protocol_adapter_of", lambda _, rules: ProtocolAdapter(rules)
    )
    results = check("tictactoe", built_in(), ask_s=0.05)
    assert len(results) == 10 and failures(results) == {}


def test_a_new_duel_gets_the_drills_of_duels():
    rules = type("ConnectFour", (type(GAMES["tictactoe"]),), {})()
    assert "error-reply" in [drill.name for drill in game_adapter_of(rules).drills()]


@given(st.text("a\r\nß🎲", min_size=1), st.integers())
def test_splitting_changes_no_byte_and_cuts_a_character(text, seed):
    pieces = pieces_of(text.encode(), random.Random(seed))
    assert b"".join(pieces) == text.encode() and all(pieces)
    assert text.isascii() or any(piece[0] & 0xC0 == 0x80 for piece in pieces)
