"""These tests follow docs/students.md in a student's folder, with Parlour installed as a tool."""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from shared._settings.loading import as_environment
from tests.support.stacks import PROJECT, Stack, settings_on_free_ports
from tests.support.waiting import PATIENCE_S, until

GUIDE = (PROJECT / "docs" / "students.md").read_text()
# Parlour has packages with these names too.
OWN_MODULES = ("games", "bots", "shared")
USE_OF_OWN_MODULES = "".join(
    f"import {name}\nassert {name}.OWNER == 'student'\n" for name in OWN_MODULES
)


def code_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)


def command_with(text):
    """Return the words of the only shell command in the guide that contains `text`."""
    [line] = [line for line in "".join(code_blocks("sh")).splitlines() if text in line]
    return shlex.split(line)


def with_matches(count, command):
    at = command.index("--matches") + 1
    return [*command[:at], str(count), *command[at + 1 :]]


def write_client(folder):
    folder.mkdir(exist_ok=True)
    for name in OWN_MODULES:
        (folder / f"{name}.py").write_text("OWNER = 'student'\n")
    [client] = code_blocks("python")
    (folder / "client.py").write_text(USE_OF_OWN_MODULES + client)


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """Give environment variables whose PATH has `parlour` from a wheel, and a plain `python3`.

    As pipx and uv do, this installs the wheel into a virtual environment and links its command.
    To need no network, that environment borrows the dependencies of the tests' own environment.
    """
    root = tmp_path_factory.mktemp("tool")
    tool, commands = root / "venv", root / "bin"
    python = tool / "bin" / "python"
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", root]
    subprocess.run(build, cwd=PROJECT, check=True)
    venv.create(tool, symlinks=True)
    install = ["install", "--no-deps", "--no-index", "--no-compile", *root.glob("*.whl")]
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PYTHON", "PARLOUR_", "VIRTUAL_ENV"))
    }
    pip = [sys.executable, "-m", "pip", "--python", python]
    subprocess.run([*pip, *install], env=variables, check=True)
    # Python does not read the .pth files of a borrowed folder, so the checkout stays out of reach.
    [packages] = tool.glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    search_path = subprocess.check_output(
        [python, "-c", "import sys; print(*sys.path, sep='\\n')"], env=variables, text=True
    )
    assert str(PROJECT) not in search_path.splitlines()

    commands.mkdir()
    (commands / "parlour").symlink_to(tool / "bin" / "parlour")
    (commands / "python3").symlink_to(Path(sys.executable).resolve())
    return variables | {"PATH": f"{commands}{os.pathsep}{os.defpath}"}


@pytest.fixture
def run(environment, tmp_path):
    """Give a function that runs a command in the student's folder, and returns its output."""
    write_client(tmp_path)

    def run_command(command, status=0):
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert ran.returncode == status, ran.stdout + ran.stderr
        return ran.stdout

    return run_command


@pytest.fixture
def start(environment, tmp_path):
    """Give a function that starts a command in the student's folder, until the test ends."""
    processes = []

    def start_command(command, **variables):
        processes.append(subprocess.Popen(command, cwd=tmp_path, env=environment | variables))

    yield start_command
    for process in reversed(processes):
        process.terminate()
        process.wait(PATIENCE_S)


def test_the_guides_install_parlour_from_a_path_and_never_by_its_name():
    assert code_blocks("sh")[0] == "pipx install ~/parlour\nuv tool install ~/parlour\n"
    for page in (PROJECT / "README.md", *(PROJECT / "docs").rglob("*.md")):
        for source in re.findall(
            r"(?:pipx|uv tool) install (?:--\S+ )*([^\s`]+)", page.read_text()
        ):
            assert source == "." or "/" in source, page.name


def test_the_student_follows_the_guide_beside_modules_named_like_ours(run, start, tmp_path):
    # tests/workbench/test_commands.py runs all the drills on this client, so one is enough here.
    check = command_with("parlour check")
    check[3:3] = ["--drill", "opponent-blunders"]
    assert "1 of 1" in run(check)
    client = tmp_path / "client.py"
    client.write_text(client.read_text().replace(' and not fields["DETAILS"]', ""))
    failure = re.search(r"```\n(FAIL.*?)```", GUIDE, re.DOTALL)[1]
    assert " ".join(failure.split()) in " ".join(run(check, status=1).split())
    write_client(tmp_path)

    # A program's row in the report ends with its crashes, time-outs and illegal moves.
    row_without_faults = r"^(\w+) .*% to .* 0 +0 +0$"
    for text in ("--against", "--keep"):
        report = run(with_matches(2, command_with(text)))
        assert re.findall(row_without_faults, report, re.MULTILINE) == ["student"]

    [description] = code_blocks("toml")
    for version in ("old", "new"):
        write_client(tmp_path / version)
        (tmp_path / f"{version}.toml").write_text(description.replace("new/", f"{version}/"))
    report = run(with_matches(2, command_with("--program")))
    assert sorted(re.findall(row_without_faults, report, re.MULTILINE)) == ["new", "old"]

    settings = settings_on_free_ports(gateway={"drain_seconds": 0})
    variables = {
        name: value
        for name, value in as_environment(settings).items()
        if name.startswith("PARLOUR_")
    }
    start(command_with("parlour serve"), **variables)
    server = Stack(settings)
    try:
        until(server.is_ready, patience_s=90)
        for match in server.recorded(2):
            assert server.get(f"/api/matches/{match['id']}/replay")["frames"]
        assert server.http.get("/play").status_code == 200

        port = str(server.port("hanze"))
        alice = [port if word == "7789" else word for word in command_with("alice")]
        start(alice)
        run(["parlour", "bot", "tictactoe", "--port", port, "--matches", "1"])
        server.recorded(1, player="alice")
    finally:
        server.close()
