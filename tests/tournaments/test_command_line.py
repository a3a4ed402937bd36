import io
import subprocess

from rich.console import Console

from parlour import scoreboard
from shared._network.api_client import AdminClient
from tests.classroom.test_class_list_exports import EXPORTS
from tests.hanze.dialogue import greeted, logged_in
from tests.support.stacks import PARLOUR, environment_for
from tests.support.tournaments import Admin, BackgroundBots


def parlour(stack, *arguments, **variables):
    done = subprocess.run(
        [*PARLOUR, "tournament", *arguments],
        env=environment_for(stack.settings) | variables,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert bool(done.returncode) == bool(done.stderr), done.stderr
    return done.stderr or done.stdout


def test_start_follows_a_tournament_to_its_standings(serve, cleanup):
    stack = serve()
    cleanup(BackgroundBots(stack, "tictactoe", 4, think_s=0.05))
    lines = parlour(stack, "start", "tictactoe", "--pause-seconds", "0").splitlines()
    assert lines[0].endswith(" of 6 matches, running")
    assert lines[-6].endswith("round 3 of 3, 6 of 6 matches, finished")
    assert sorted(line.split()[1] for line in lines[-4:]) == ["bot1", "bot2", "bot3", "bot4"]
    assert parlour(stack, "status").splitlines() == lines[-6:]


def test_cancel_needs_the_token_and_names_stay_text(serve):
    stack = serve()
    Admin(stack).start("catan", players=["[/bold]", "\x1b[2Jx", "cas"], paused=True)
    refusal = parlour(stack, "cancel", PARLOUR_ADMIN_TOKEN="wrong")
    assert refusal == "The server does not accept this admin token.\n"
    shown = parlour(stack, "cancel")
    assert "cancelled" in shown and "[/bold]" in shown and "?[2Jx" in shown


def test_a_terminal_gets_a_bar_and_the_leaders(serve, cleanup, monkeypatch):
    stack, screen = serve(), io.StringIO()
    cleanup(BackgroundBots(stack, "tictactoe", 2))
    tournament = Admin(stack).start("tictactoe", paused=True)
    before = tournament.now()
    tournament.steer("resume")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    terminal = Console(file=screen, force_terminal=True, width=120)
    monkeypatch.setattr(scoreboard, "Console", lambda: terminal)
    scoreboard.watch(AdminClient(stack.url), before)
    during, _, after = screen.getvalue().partition("finished")
    assert "paused" in during and "━" in during and "bot1" in during and "bot1" in after


def test_the_teacher_reads_a_class_list_and_manages_the_roster(serve, tmp_path):
    stack, listed = serve(), tmp_path / "class.csv"
    ann, _, _ = (logged_in(stack, name) for name in ("ann", "x1", "x2"))
    nameless = greeted(stack)
    listed.write_text("Name\r\nann\r\nZoë\r\n\r\nANN\r\n", "utf-16")
    start = ("start", "Tic-tac-toe", "--players", str(listed), "--paused", "--no-watch")
    assert parlour(stack, *start).startswith(f"{listed}, line 5: The name")
    listed.write_text("Name\r\nann\r\nZoë\r\n", "utf-16")
    shown = parlour(stack, *start).splitlines()
    assert shown[-2:] == [
        "Left out: x1 (not listed), x2 (not listed), #4 (no name)",
        "Not connected: Zoë",
    ]
    assert "Under another name: Zoë as x1" in parlour(stack, "assign", "zoë", "x1")
    assert "Left out: #4 (no name)\n" in parlour(stack, "add", "x2")
    assert "Withdrawn: ann" in parlour(stack, "withdraw", "ann")
    assert ["2", "hanze", "x1", "127.0.0.1", "Zoë"] in map(
        str.split, parlour(stack, "connections").splitlines()
    )
    assert parlour(stack, "kick", "4") == "Connection 4 of hanze is closed.\n"
    assert nameless.rest() == b"" and ann.ask("get gamelist") == "OK"


def test_start_names_the_candidates_and_prints_the_chosen_column_in_ascii(serve):
    stack, listed = serve(), str(EXPORTS / "moodle-no-logins.csv")
    start = ("start", "reversi", "--players", listed, "--paused", "--no-watch")
    assert "--column 'First name'" in parlour(stack, *start, PYTHONIOENCODING="ascii")
    shown = parlour(stack, *start, "--column", "First name", PYTHONIOENCODING="ascii")
    assert "took column 1 ('First name')" in shown and "3 names: 'Zo\\xeb'" in shown
    assert "Not connected: Zo" in shown
