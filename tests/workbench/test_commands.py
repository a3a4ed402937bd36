"""Tests `parlour check` and `parlour spar` as a student types them."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from xml.etree import ElementTree

import psutil
import pytest

from tests.support.stacks import PARLOUR, PROJECT
from tests.support.waiting import until
from tests.workbench.in_process import hanze_words

# This program starts one process in its own group and one outside it, and ignores SIGTERM.
SPAWNER = """
import os, signal, subprocess, sys, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
pids = [subprocess.Popen(["sleep", "60"], start_new_session=new).pid for new in (False, True)]
with open(sys.argv[1] + ".new", "w") as file:
    print(os.getpid(), *pids, file=file)
os.rename(sys.argv[1] + ".new", sys.argv[1])
time.sleep(60)
"""


@pytest.fixture
def home(tmp_path):
    """Give the student's folder, which is also the folder for temporary files."""
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


@pytest.fixture
def parlour(home):
    def run(*words, how=subprocess.run):
        environment = os.environ | {"PYTHONPATH": str(PROJECT), "TMPDIR": str(home)}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return how([*PARLOUR, *map(str, words)], cwd=home, env=environment, **pipes)

    return run


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_the_client_of_the_guide_passes_and_spars_and_no_file_is_left(parlour, home):
    guide = (PROJECT / "docs" / "students.md").read_text()
    (home / "client.py").write_text(re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1])
    command = ("--", sys.executable, "client.py", "{host}", "{port}", "{name}")
    checked = parlour("check", "Tic-tac-toe", "--clock", 3, *command)
    assert (checked.returncode, checked.stderr) == (0, "")
    assert checked.stdout.endswith("13 of 13 drills passed.\n")
    sparred = parlour("spar", "tictactoe", "--against", "strong", "--matches", 4, *command)
    assert re.search(r"^student +0 +\d +\d .*% to .* 0 +0 +0$", sparred.stdout, re.MULTILINE)
    assert sparred.stderr.endswith("4/4 matches\n")
    assert [path.name for path in home.iterdir()] == ["client.py"]


def test_a_failure_shows_in_the_status_the_json_and_the_junit_file(parlour, home):
    drills = ("--drill", "seat-1", "--drill", "Seat-2")
    words = hanze_words("reversi", "never-first")
    ran = parlour("check", "reversi", "--json", "--junit", "out/r.xml", *drills, "--", *words)
    first, second = json.loads(ran.stdout)["drills"]
    assert ran.returncode == 1
    assert [(one["name"], one["passed"]) for one in (first, second)] == [
        ("seat-1", False),
        ("seat-2", True),
    ]
    assert "RuntimeError: no last move" in first["detail"]
    suite = ElementTree.parse(home / "out" / "r.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert suite.find("testcase[@name='seat-1']/failure").text == first["detail"]


def test_kept_matches_are_shown_by_a_server(parlour, home, serve):
    for name, encoding in (("old", "utf-16"), ("new", "utf-8-sig")):
        words = json.dumps(hanze_words("reversi", name="bot"))
        (home / f"{name}.toml").write_text(f"command = {words}\r\n", encoding)
    programs = ("--program", "old.toml", "--program", "new.toml")
    ran = parlour("spar", "reversi", *programs, "--matches", 2, "--keep", "kept", "--json")
    old, new = json.loads(ran.stdout)["programs"]
    assert [(one["name"], one["wins"], one["losses"]) for one in (old, new)] == [
        ("old", 1, 1),
        ("new", 1, 1),
    ]
    logs = sorted((home / "kept" / "wire").iterdir())
    assert [log.name for log in logs[:2]] == ["0001-1-old.log", "0001-2-new.log"]
    assert all('OPPONENT: "bot2"' in log.read_text() for log in logs) and len(logs) == 4
    stack = serve(data_dir=home / "kept")
    for match in stack.recorded(2):
        replay = stack.get(f"/api/matches/{match['id']}/replay")
        assert len(replay["frames"]) > 50
    again = parlour("spar", "reversi", *programs, "--keep", "kept")
    assert again.stderr == "kept is not empty; give --keep a new folder.\n"


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        ("check reversi -- no-such-thing", "no-such-thing cannot be started: there is no such"),
        ("spar reversi -- ./plain.py", "./plain.py cannot be started: it is not executable"),
        ("spar reversi --keep kept -- ./bare", "./bare cannot be started: it names no interpreter"),
        ("spar reversi --keep kept -- ./crlf", "./crlf cannot be started: it has Windows line"),
        ("spar reversi --keep kept -- false {port}", "crashed (exit status 1) before it connected"),
        ("check reversi -- ./moved", "its interpreter /no/python is missing"),
        ("check reversi -- 'python3 plain.py'", "put no quotes around the whole command"),
        ("check reversi -- true {prot}", "did you mean {port}?"),
        ("check chess -- true", "There is no game 'chess'"),
        ("check catan --dialect 2 -- true", "There is no dialect '2' to choose; see 0.3, "),
        ("spar okey --against strong -- true", "Okey has no level 'strong'"),
        ("spar reversi", "Give a command after --"),
    ],
)
def test_a_mistake_gets_one_sentence(words, sentence, parlour, home):
    (home / "plain.py").touch()
    for name, start in {"bare": "", "crlf": "#!/bin/sh\r\n", "moved": "#!/no/python\n"}.items():
        (home / name).write_text(f"{start}echo\n")
        (home / name).chmod(0o755)
    ran = parlour(*shlex.split(words))
    assert not list(home.glob("kept/*"))
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (1, "", 1)
    assert sentence in ran.stderr


@pytest.mark.parametrize(
    ("command", "number"),
    [("check", signal.SIGINT), ("spar", signal.SIGTERM), ("check", signal.SIGKILL)],
)
def test_a_signal_leaves_no_process_and_no_file(command, number, parlour, home, tmp_path):
    listing = tmp_path / "pids"
    words = (command, "reversi", "--", sys.executable, "-c", SPAWNER, listing, "{port}")
    with parlour(*words, how=subprocess.Popen) as process:
        until(listing.exists)
        *group, stray = map(int, listing.read_text().split())
        descendants = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        process.send_signal(number)
        assert process.communicate(timeout=30) == ("", "")
    # After SIGKILL, nothing is left that could find a process outside the group.
    if number == signal.SIGKILL:
        os.kill(stray, signal.SIGKILL)
    else:
        assert process.returncode == 128 + number
    until(lambda: not any(map(is_running, [*descendants, *group, stray])))
    assert list(home.iterdir()) == []
