import csv
import os
import pty
import subprocess

from tests.classroom.test_class_list_exports import EXPORTS, LOGINS
from tests.support.commands import run
from tests.support.stacks import PARLOUR, environment_for
from tests.support.tournaments import Admin
from tests.teams.steps import QUICK, ask_for_name, connect, play_with_bots


def teams(stack, *arguments):
    return run("teams", *arguments, settings=stack.settings)


def stored(stack):
    listed = Admin(stack).do("/api/admin/teams", "GET")["teams"]
    return {team["name"]: team["earlier_matches"] for team in listed}


def rows_of(sheet):
    with sheet.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def logs_in(stack, login):
    return ask_for_name(connect(stack, "hanze"), "hanze", login)


def test_a_class_list_becomes_teams_that_can_be_reset_and_removed(serve, tmp_path):
    stack, sheet, slips = serve(), tmp_path / "teams.csv", tmp_path / "slips.html"
    listed = ("--class-list", EXPORTS / "brightspace.csv")
    assert "This would add 3 teams." in teams(stack, "add", *listed, "--dry-run").out
    files = ("--sheet", sheet, "--slips", slips, "--public-url", "games.example.edu")
    added = teams(stack, "add", *listed, *files)
    assert "took column 2 ('Username')" in added.out and "Skipped line 5" in added.out
    rows = rows_of(sheet)
    assert [row["name"] for row in rows] == LOGINS and rows[1]["Email"] == "j.mueller@example.edu"
    for secret in (rows[0]["login"], rows[2]["token"]):
        assert secret in added.out and secret in slips.read_text()
    assert "http://games.example.edu/team" in slips.read_text()
    assert {file.stat().st_mode & 0o777 for file in (sheet, slips)} == {0o600}
    assert logs_in(stack, rows[0]["login"])
    assert "3 teams. Guests are rated." in teams(stack, "list").out

    # The sheet is a class list too, and its logins must not be taken for names.
    assert "'zdevries', 'jmueller'" in teams(stack, "remove", "--class-list", sheet).out
    assert "Add --yes" in teams(stack, "reset", "JMUELLER").err
    assert "no team 'nobody'" in teams(stack, "reset", "jmueller", "nobody", "--yes").err
    assert logs_in(stack, rows[1]["login"])
    reset = teams(stack, "reset", "JMUELLER", "--yes", "--sheet", tmp_path / "new.csv")
    assert "This resets 1 team (jmueller)." in reset.out
    assert not logs_in(stack, rows[1]["login"])
    assert logs_in(stack, rows_of(tmp_path / "new.csv")[0]["login"])
    assert "Removed aoneill." in teams(stack, "remove", "aoneill", "--yes").out
    again = teams(stack, "add", *listed, "--skip-existing").out
    assert "Left out 2 teams (jmueller, zdevries)" in again and "Added 1 team." in again


def test_a_mistake_adds_no_team_and_leaves_no_file(serve, tmp_path):
    stack, old, new = serve(), tmp_path / "old.csv", tmp_path / "new.csv"
    old.write_text("earlier secrets")
    for arguments, words in [
        (("ann", "--sheet", new, "--slips", old), "old.csv: exists already"),
        (("ann", "--sheet", tmp_path / "no" / "new.csv"), "cannot be created"),
        (("ann", "--sheet", new, "--slips", new), "need a file each"),
        (("ann", "b b", "--sheet", new), "'b b': a team's name has only"),
        (("class.csv",), "put --class-list before it"),
        (("--class-list", EXPORTS / "moodle-no-logins.csv"), "--column 'Email address'  under"),
        ((), "Give the teams' names"),
    ]:
        failed = teams(stack, "add", *arguments)
        assert failed.status == 1 and words in failed.err
    assert stored(stack) == {} and not new.exists() and old.read_text() == "earlier secrets"


def test_a_script_keeps_earlier_matches_unless_it_says_void(serve):
    stack = serve(**QUICK)
    play_with_bots(stack, "hanze", "ann", "bob")
    play_with_bots(stack, "hanze", "cas", "dan")
    match = stack.recorded(2)[0]["id"]
    assert teams(stack, "addresses", match).out.count("127.0.0.1") >= 2
    assert "kept. To void them: parlour teams void-earlier" in teams(stack, "add", "ann").out
    assert "Voided 1 earlier match." in teams(stack, "add", "cas", "--earlier-results", "void").out
    assert stored(stack) == {"ann": 1, "cas": 0}
    assert "Voided 1 earlier match." in teams(stack, "void-earlier", "ann").out
    assert stored(stack) == {"ann": 0, "cas": 0}


def test_an_ascii_terminal_is_asked_for_the_column_and_about_earlier_matches(serve):
    stack = serve(**QUICK)
    play_with_bots(stack, "hanze", "Ann", "bob")
    stack.recorded(1)
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"9\n1\ny\ny\n")  # There is no ninth candidate, so it is asked again.
    done = subprocess.run(
        [*PARLOUR, "teams", "add", "--class-list", EXPORTS / "moodle-no-logins.csv"],
        env=environment_for(stack.settings) | {"PYTHONIOENCODING": "ascii", "TERM": "dumb"},
        stdin=terminal,
        stdout=terminal,
        stderr=subprocess.PIPE,
        timeout=60,
    )
    os.write(terminal, b"THE END")
    screen = ""
    while not screen.endswith("THE END"):
        screen += os.read(keyboard, 65_536).decode("ascii")
    os.close(keyboard)
    os.close(terminal)
    assert done.returncode == 0, done.stderr
    assert "1) under 'First name': 'Zo\\xeb', 'J\\xf6rg', 'Ann'" in screen
    assert "Void these matches?" in screen and "Voided 1 earlier match." in screen
    assert stored(stack) == {"Zoë": 0, "Jörg": 0, "Ann": 0}
