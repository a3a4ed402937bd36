"""Tests plug-ins that pip has installed.

The example and a sample of the harder cases are played, and then removed again.
"""

import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from shared._settings.loading import as_environment
from tests.support import commands, stacks
from tests.support.ports import free_port
from tests.support.stacks import PARLOUR, PROJECT
from tests.support.tournaments import Admin, TournamentClient, pairings
from tests.support.waiting import until
from tests.web.conftest import browser, page  # noqa: F401

FOLDERS = (PROJECT / "examples/connect-four", PROJECT / "tests/plugins/sample")
pytestmark = pytest.mark.timeout(900)


@pytest.fixture(scope="module")
def with_plugins(tmp_path_factory):
    """Install the plug-ins, and give the environment variables with which a process finds them."""
    site = tmp_path_factory.mktemp("site")
    options = ("--quiet", "--no-index", "--no-build-isolation", "--target", site)
    subprocess.run([sys.executable, "-m", "pip", "install", *options, *FOLDERS], check=True)
    path = os.pathsep.join(map(str, (PROJECT, site)))
    return {"PYTHONPATH": path, "PARLOUR_AUCTION__PORT": str(free_port())}


def run(*command, environment):
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)


def test_they_keep_the_contract(with_plugins):
    script = (
        "from games.registry import GAMES\n"
        "from parlour.plugin import *\n"
        "for game in ('nim', 'bids'): check_rules(GAMES[game])\n"
        f"import pytest; exit(pytest.main(['-q', '--noconftest', {str(FOLDERS[0])!r}]))"
    )
    ran = run(sys.executable, "-c", script, environment=os.environ | with_plugins)
    assert ran.returncode == 0, ran.stdout + ran.stderr


@pytest.mark.parametrize(
    ("file", "line", "cause"),
    [
        ("nim.py", "Nim.number = 32", "the number 32 is taken by Connect Four"),
        ("codec.py", "del CODEC", "sample.codec has no CODEC"),
    ],
)
def test_the_server_says_in_one_sentence_why_it_does_not_start(
    with_plugins, tmp_path, file, line, cause
):
    site = shutil.copytree(with_plugins["PYTHONPATH"].split(os.pathsep)[1], tmp_path / "site")
    with (site / "sample" / file).open("a") as source:
        source.write(line)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (PROJECT, site)))}
    ran = run(*PARLOUR, "serve", "--data-dir", tmp_path, environment=environment)
    [sentence] = ran.stderr.splitlines()
    assert ran.returncode == 1
    assert sentence.startswith(f"The plug-in parlour-sample cannot be used: {cause}")


def test_check_passes_the_strong_bot(with_plugins):
    bot = (*PARLOUR, "bot", "connectfour", "--port", "{port}", "--profile", "strong")
    arguments = ("check", "Connect Four", "--drill", "seat-1", "--", *bot)
    ran = run(*PARLOUR, *arguments, environment=os.environ | with_plugins)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def overfill_a_column(stack):
    ann, bob = clients = [stack.connect("hanze"), stack.connect("hanze")]
    for client, name in zip(clients, ("ann", "bob"), strict=True):
        for line in (f"login {name}", "get gamelist", "subscribe connect four"):
            client.send(line)
        lines = [client.line() for _ in range(6)]
        assert lines[4:] == ['SVR GAMELIST ["Reversi", "Tic-tac-toe", "Connect Four", "Nim"]', "OK"]
    for client in [*clients * 3, ann]:
        while "YOURTURN" not in client.line():
            pass
        client.send("move 3")
    [match] = stack.recorded(1)
    events = [one["event"] for one in stack.get(f"/api/matches/{match['id']}")["events"]]
    [reason] = [event["reason"] for event in events if event["type"] == "Refused"]
    assert reason.startswith("column 3 is full")
    ann.close()
    bob.close()


def start_tournament(admin, game, count, **options):
    names = admin.do("/api/admin/bots", game=game, count=count, wait=True, **options)["names"]
    until(
        lambda: set(names) <= {one["player"] for one in admin.stack.get("/api/online")["players"]}
    )
    return admin.start(game, players=names)


def open_play(page, stack, game):  # noqa: F811
    page.goto(f"{stack.url}/play?game={game}")
    page.get_by_label("Your name").fill(f"plays-{game}")
    page.get_by_role("button", name="Play").click()


def test_they_are_played_and_their_results_outlive_them(
    with_plugins, serve_processes, monkeypatch, page  # noqa: F811
):  # fmt: skip
    with monkeypatch.context() as patch:
        patch.setattr(stacks, "environment_for", lambda one: as_environment(one) | with_plugins)
        stack = serve_processes(hanze={"first_mover": "earlier", "turn_seconds": 60})
        admin = Admin(stack)
        overfill_a_column(stack)

        tournament = start_tournament(admin, "connectfour", 2, think_seconds=0.1)
        until(lambda: stack.get("/api/matches", status="live")["total"])
        stack.replace("game")
        assert {one["reason"] for one in pairings(tournament.finished())} == {"played_out"}
        start_tournament(admin, "bids", 2).finished()

    open_play(page, stack, "connectfour")
    expect(page.locator(".cells button")).to_have_count(42)
    page.get_by_label("Cell 3, move 3, playable").click()
    expect(page.locator(".piece")).to_have_count(2)
    expect(page.locator(".wire .sent").last).to_have_text("move 3")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Resign").click()  # Or else the page would resume this match.
    page.get_by_role("dialog").get_by_role("button", name="Resign").click()
    expect(page.locator(".turn .status")).to_contain_text("You lost")
    open_play(page, stack, "nim")
    expect(page.locator(".stick")).to_have_count(5)
    page.get_by_role("button", name="take 2").click()
    expect(page.locator(".stick")).not_to_have_count(5)

    lacking = run(*PARLOUR, "run", "game", environment=stacks.environment_for(stack.settings))
    assert lacking.returncode == 1
    assert lacking.stderr.startswith("The game service lacks the game connectfour (number 32), ")

    scores = {game: stack.get("/api/highscores", game=game) for game in ("connectfour", "bids")}
    assert all(one["entries"] for one in scores.values())
    stack.close()  # The server ends in the middle of the Nim match.
    stack = serve_processes()
    admin = Admin(stack)
    stack.recorded(1, status="aborted", game="nim")
    gone = [game["title"] for game in stack.get("/api/games") if not game["installed"]]
    assert sorted(gone) == ["Bids", "Connect Four", "Nim"]
    for game, before in scores.items():
        [match, *_] = stack.get("/api/matches", game=game)["matches"]
        for verb in ("void", "unvoid"):
            admin.do(f"/api/admin/matches/{match['id']}/{verb}")
        until(lambda: not stack.get("/api/highscores", game=game)["recounting"])  # noqa: B023
        after = stack.get("/api/highscores", game=game)["entries"]
        assert after == [pytest.approx(entry) for entry in before["entries"]]
        assert stack.get(f"/api/matches/{match['id']}")["players"] == match["players"]
        assert stack.get(f"/api/matches/{match['id']}/replay")["stopped"] == "not_installed"
        [listed] = stack.get("/api/tournaments", game=game)["tournaments"]
        assert stack.get(f"/api/tournaments/{listed['id']}")["standings"]
        assert admin.refusal("/api/tournaments", game=game)[0] == 409
    page.goto(f"{stack.url}/matches/{match['id']}")
    expect(page.get_by_text("This game is no longer installed")).to_be_visible()

    backup = stack.settings.data_dir / "all.backup"
    assert commands.run("backup", backup, settings=stack.settings).status == 0
    assert commands.run("erase", "ann", "--yes", settings=stack.settings).status == 0
    assert stack.get("/api/matches", player="ann")["total"] == 0
    assert stack.get("/api/matches", player="bob")["total"] == 1


def test_a_tournament_that_outlives_its_game_pauses_and_can_be_cancelled(
    with_plugins, serve_processes, monkeypatch
):
    def log_in(stack):
        clients = [stack.connect("hanze") for _ in names]
        for client, name in zip(clients, names, strict=True):
            client.send(f"login {name}")
            assert [client.line() for _ in range(3)][2] == "OK"
        return clients

    names = ["ann", "bob", "cy", "dee"]
    with monkeypatch.context() as patch:
        patch.setattr(stacks, "environment_for", lambda one: as_environment(one) | with_plugins)
        stack = serve_processes(hanze={"turn_seconds": 600})
    clients = log_in(stack)
    id_ = Admin(stack).start("connectfour", format="swiss").id
    assert all(client.line().startswith("SVR GAME MATCH") for client in clients)
    # The gateway dies before the clients close, because closing would leave their matches.
    stack.kill("gateway")
    stack.close()

    stack = serve_processes()
    stack.recorded(2, status="aborted", game="connectfour")
    clients, admin = log_in(stack), Admin(stack)
    tournament = TournamentClient(admin, id_)
    tournament.once(lambda now: now["status"] == "paused")
    admin.do(f"{tournament.path}/entrants", player="eve")
    tournament.steer("cancel")
    assert tournament.now()["status"] == "cancelled"
    admin.start("tictactoe")
    assert all(client.line().startswith("SVR GAME MATCH") for client in clients)
