import contextlib
import subprocess

from api_service.storage.database import migrate, open_database
from api_service.storage.recording import record
from tests.api.results import played, replay
from tests.support.stacks import PARLOUR, environment_for

ODD = "[bold]\x1b[2J"


def parlour(settings, *arguments, typed=""):
    done = subprocess.run(
        [*PARLOUR, *map(str, arguments)],
        env=environment_for(settings),
        input=typed,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert bool(done.returncode) == bool(done.stderr) and "Traceback" not in done.stderr
    return done.stdout + done.stderr


def store(settings, *pairs):
    matches = [played(*names, replay=replay(names)) for names in pairs]
    with contextlib.ExitStack() as closing:
        engine = open_database(settings)
        closing.callback(engine.dispose)
        migrate(engine)
        record(engine, matches)
    return matches


def test_a_teacher_corrects_the_highscores_from_the_command_line(serve):
    settings = serve().settings
    first, *_ = store(settings, ("ann", "bo"), (ODD, "ann"), ("cy", "bo"))
    table = parlour(settings, "highscores", "Reversi")
    assert "[bold]\ufffd[2J" in table and table.endswith("4 of 4 in season 1.\n")
    assert parlour(settings, "head-to-head", "reversi", "ann", "bo").split()[-5:] == ["bo", *"1100"]
    assert parlour(settings, "void", "player", ODD).startswith("Voided 1 of 1 match.")
    assert parlour(settings, "void", "match", first.match).endswith("are up to date.\n")
    assert "ann, bo" in parlour(settings, "void", "list")
    assert parlour(settings, "void", "match", first.match, "--undo").startswith("Restored 1 of 1")
    assert "Aborted" in parlour(settings, "erase", "cy", typed="n\n")
    assert "Erased from 1 of 1 match." in parlour(settings, "erase", "cy", typed="y\n")
    assert parlour(settings, "season", "start", "Winter") == "Season 2 has started: Winter\n"
    assert "First season" in parlour(settings, "season", "list")
    rows = parlour(settings, "highscores", "reversi", "--season", 1, "--csv").splitlines()
    assert [row.split(",")[1] for row in rows] == ["player", "ann", "bo"]
    assert "no limit" in parlour(settings, "space")
    assert "api.max_replay_mb is not set" in parlour(settings, "prune")
    assert parlour(settings, "prune", "--keep-mb", 0).startswith("Dropped 2 replays")


def test_prune_works_without_a_server(make_settings):
    settings = make_settings()
    assert "Nothing answers" in parlour(settings, "prune", "--keep-mb", 0)
    store(settings, ("ann", "bo"), ("ann", "bo"))
    assert parlour(settings, "prune", "--keep-mb", 0, "--dry-run").startswith("Would drop 2")
    assert parlour(settings, "prune", "--older-than-days", 0).startswith("Dropped 2 replays")
