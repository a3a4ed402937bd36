"""Tests `parlour roborally` as a course's start script runs it."""

import contextlib
import os
import subprocess
from pathlib import Path

import pytest

from parlour.commands.roborally import settings_like_the_original
from shared.errors import SetupError
from tests.roborally.dialogue import promote, race_in_silence, registered
from tests.support.stacks import PARLOUR, PROJECT, Stack, settings_on_free_ports


def test_the_originals_flags_work_and_an_admin_can_stop_the_server(tmp_path):
    settings = settings_on_free_ports(roborally={"password": "door"})
    (tmp_path / "scenario").mkdir()
    (tmp_path / "scenario" / "own.txt").write_text("Name: Own\nCourse:\nSP1 CP1")
    flags = f"--host 127.0.0.1 -p {settings.roborally.port} -c 5 -x door -m boss -r past"
    variables = {"PYTHONPATH": str(PROJECT), "PARLOUR_API__PORT": str(settings.api.port)}
    with (
        subprocess.Popen(
            [*PARLOUR, "roborally", *flags.split(), "--statistics", "Hello", "class"],
            cwd=tmp_path,
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            text=True,
        ) as server,
        contextlib.closing(Stack(settings)) as stack,
    ):
        try:
            assert any("Ctrl-C" in line for line in server.stdout)
            assert stack.connect("roborally").line() == "WELCOME | Hello class"
            (ada,) = registered(stack, "Ada")
            assert " | Own | " in ada.ask("LIST_SCENARIOS")
            race_in_silence(ada, "g")
            assert ada.ask("LIST_REPLAYS") == "REPLAYS | g.statistik | g.txt"
            promote(ada)
            assert ada.ask("TERMINATE_SERVER") == "CONNECTION_CLOSED | Server terminated."
            assert server.wait(30) == 0
        finally:
            server.terminate()
    assert sorted(path.name for path in (tmp_path / "past").iterdir()) == ["g.statistik", "g.txt"]


def test_a_flag_beats_a_setting_and_a_setting_the_originals_default(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    plain = settings_like_the_original(None, {"host": None}, {"max_clients": None})
    assert (plain.host, plain.enabled_realms()) == ("0.0.0.0", ["roborally"])
    assert (plain.roborally.max_clients, plain.roborally.replay_dir) == (50, Path("replay"))

    monkeypatch.setenv("PARLOUR_HOST", "127.0.0.1")
    monkeypatch.setenv("PARLOUR_ROBORALLY__MAX_CLIENTS", "7")
    monkeypatch.setenv("PARLOUR_ROBORALLY__PASSWORD", "1234")
    set_up = settings_like_the_original(None, {"host": None}, {"max_clients": None})
    assert (set_up.host, set_up.roborally.max_clients) == ("127.0.0.1", 7)
    assert set_up.roborally.password == "1234"
    assert settings_like_the_original(None, {}, {"max_clients": 9}).roborally.max_clients == 9


def test_a_password_that_no_client_could_send_is_refused_without_being_shown():
    with pytest.raises(SetupError, match="no client can send") as error:
        settings_like_the_original(None, {}, {"admin_password": "top|secret"})
    assert "secret" not in str(error.value)
