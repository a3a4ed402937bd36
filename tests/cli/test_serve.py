"""Tests `parlour serve` as a user runs it."""

import contextlib
import signal
import socket
import subprocess
import sys

import psutil
import pytest

from parlour.services import SERVICES
from shared._admin.admin_token import find_admin_token
from tests.hanze.dialogue import EARLIER, first_wins, in_match
from tests.support.ports import free_port
from tests.support.stacks import PARLOUR, PROJECT, Stack, environment_for, settings_on_free_ports
from tests.support.waiting import until


class Served(Stack):
    def __init__(self, settings, *flags, **variables):
        super().__init__(settings)
        self.process = subprocess.Popen(
            [*PARLOUR, "serve", *flags],
            env=environment_for(settings) | variables,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.banner = ""
        while "Ctrl-C" not in self.banner:
            self.banner += (line := self.process.stdout.readline())
            assert line, "it ended before it was ready"

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def services(self):
        return {one.cmdline()[-1]: one for one in self.descendants() if "run" in one.cmdline()}

    def close(self):
        super().close()
        self.process.terminate()
        self.process.communicate()


@pytest.fixture
def settings(tmp_path):
    folder = (
        tmp_path / "a folder with spaces, 100% and a name too long for a socket's path" / "data"
    )
    return settings_on_free_ports(data_dir=folder, hanze=EARLIER, gateway={"drain_seconds": 0})


@pytest.fixture
def start(settings):
    with contextlib.ExitStack() as stack:
        yield lambda *flags, **variables: stack.enter_context(
            contextlib.closing(Served(settings, *flags, **variables))
        )


@pytest.fixture
def start_after(start, tmp_path):
    """Give a function that starts a server in which each new Python first runs the given code."""

    def start_it(code):
        (tmp_path / "sitecustomize.py").write_text(code)
        return start(PYTHONPATH=f"{PROJECT}:{tmp_path}")

    return start_it


def is_running(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


def complaint(settings, *arguments, **variables):
    done = subprocess.run(
        [*PARLOUR, *arguments],
        env=environment_for(settings) | variables,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode != 0 and done.stdout == ""
    (sentence,) = done.stderr.splitlines()
    return sentence


def test_highscores_outlive_ctrl_c_and_no_process_does(start, settings):
    server = start("--game-workers", "2")
    assert f"nc 127.0.0.1 {server.port('hanze')}" in server.banner and server.is_ready()
    assert settings.data_dir.stat().st_mode & 0o077 == 0
    assert f"Play: {server.url}/play" in server.banner
    assert f"Admin token: {find_admin_token(settings)}\n" in server.banner
    assert "Another Parlour is running" in complaint(settings, "serve")
    first_wins(*in_match(server))
    in_match(server, names=("x", "o"))
    descendants = server.descendants()
    assert sum(child.cmdline()[-1] == "game" for child in descendants) == 2
    server.process.send_signal(signal.SIGINT)

    assert server.process.wait() == 0
    assert not any(map(is_running, descendants))
    server = start()
    server.recorded(1, status="aborted")
    entries = server.get("/api/highscores", game="tictactoe")["entries"]
    assert [(entry["player"], entry["wins"]) for entry in entries] == [("alice", 1), ("bob", 0)]


def test_dead_children_come_back_and_a_killed_supervisor_leaves_none(start):
    server = start()
    table = in_match(server)
    for child in server.descendants():
        if child.cmdline()[-1] == "game" or "-server" in child.name():
            child.kill()
    first_wins(*table)

    descendants = server.descendants()
    server.process.kill()
    until(lambda: not any(map(is_running, descendants)))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_the_services_are_forks_that_import_only_what_is_their_own(start_after, tmp_path):
    server = start_after(f"""
import os, sys

def note(event, details):
    if event == "import" and details[0] != "rich":  # which structlog tries in vain
        with open({str(tmp_path)!r} + f"/{{os.getpid()}}.imports", "a") as file:
            print(details[0].partition(".")[0], file=file)

sys.addaudithook(note)
""")
    first_wins(*in_match(server))
    server.recorded(1)

    def imports(process):
        return set((tmp_path / f"{process.pid}.imports").read_text().split())

    assert {"pydantic", "structlog", "uvloop"} <= imports(server.process)
    assert server.services().keys() == SERVICES.keys()
    for name, process in server.services().items():
        assert process.cmdline() == ["parlour", "run", name]
        assert not [file for file in process.open_files() if file.path.endswith(".lock")]
        assert not imports(process) & {"structlog", "uvloop", "alembic", "xlsxwriter", "numpy"}
        assert ("sqlalchemy" in imports(process)) == (name == "api")


def test_a_thread_left_by_an_import_has_the_services_started_anew(start_after):
    server = start_after(
        "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"
    )
    commands = [process.cmdline()[1:] for process in server.services().values()]
    assert sorted(commands) == [["-P", "-m", "parlour", "run", name] for name in sorted(SERVICES)]
    first_wins(*in_match(server))


def test_the_demo_plays_every_game(start):
    server = start("--demo")
    games = {game["id"] for game in server.get("/api/games")}
    until(lambda: {match["game"] for match in server.get("/api/matches")["matches"]} == games, 90)


@pytest.mark.parametrize("section", ["hanze", "api"])
def test_a_taken_port_is_named_with_its_setting(settings, section):
    port = getattr(settings, section).port
    with socket.create_server(("127.0.0.1", port)):
        sentence = complaint(settings, "serve")
    assert f"Port {port}" in sentence and f"PARLOUR_{section.upper()}__PORT" in sentence


def test_a_bad_setting_is_named(settings):
    sentence = complaint(settings, "serve", PARLOUR_HANZE__DIALECT="klingon")
    assert sentence.startswith("PARLOUR_HANZE__DIALECT") and "'classic'" in sentence


@pytest.mark.parametrize("command", [["serve"], ["run", "game"]])
def test_an_unreachable_redis_is_named_without_its_password(settings, command):
    url = f"redis://:hunter2@127.0.0.1:{free_port()}"
    sentence = complaint(settings, *command, PARLOUR_REDIS_URL=url)
    assert "Cannot use Redis" in sentence and "hunter2" not in sentence


def test_an_unreachable_database_is_named_without_its_password(settings):
    url = f"postgresql://parlour:hunter2@127.0.0.1:{free_port()}/parlour"
    sentence = complaint(settings, "serve", PARLOUR_DATABASE_URL=url)
    assert "Cannot use the database" in sentence and "hunter2" not in sentence


def test_a_bot_says_what_is_missing(settings):
    assert "is `parlour serve` running" in complaint(settings, "bot", "reversi")
    assert "choose from" in complaint(settings, "bot", "go")
