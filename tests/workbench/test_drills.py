"""Tests that correct clients pass every drill, and that flawed ones fail for the right reason."""

import asyncio
import re

import pytest

from games.registry import GAMES
from shared._settings.loading import AllSettings
from tests.workbench.in_process import Flaw, check, failures, hanze, setup_for
from workbench._match_runner import MatchRunner
from workbench.check.runner import drills_of

# Each row has the drill, the client's habit, what happened, and the likely cause.
HANZE_FLAWS = [
    (
        "seat-1",
        "never-first",
        r"Before its first move, it crashed \(exit status 1",
        "to move first",
    ),
    ("seat-2", "always-first", "illegal move, `move .*captures nothing", "takes? for granted"),
    ("second-match", "keeps-board", "In the next match.*illegal move", "with a new board"),
    ("second-match", "one-match", r"quit \(exit status 0\)", "Keep running"),
    ("split-messages", "one-read-one-line", "crashed", "one read for a whole message"),
    ("merged-messages", "first-move-of-a-read", "illegal move", "only one message of each read"),
    ("slow-opponent", "read-time-out", "crashed", "thought for 1 s.*without a read time-out"),
    ("opponent-leaves", "fails-on:disconnected", "match had ended, it crashed", "disconnected"),
    ("opponent-forfeits", "fails-on:forfeited", "match had ended, it crashed", "gave up"),
    ("opponent-times-out", "fails-on:timelimit", "match had ended, it crashed", "ran out of time"),
    ("odd-names", "ascii", "crashed", "against `Zoë van 't Hof`.*Read UTF-8"),
    ("odd-names", "searches-name", "illegal move", "against `student2`.*compare whole values"),
    ("clock", "ponders", "did not move within the clock of 1.5 s", "thinks too long"),
    ("opponent-blunders", "trusts-moves", "crashed", "only if DETAILS is empty"),
    ("error-reply", "quits-on-err", r"quit \(exit status 0\)", "log an ERR, and read on"),
    ("own-pass", "passes-aloud", "illegal move, `move -1`", "A pass is silent"),
    ("opponent-pass", "never-twice", "did not move within the clock", "twice in a row"),
]
_NO_CARD = r'versetzt":\{"Spieler":%s,.*\n(?!.*Kosten)'
OTHER_FLAWS = [
    ("okey", "seat-3", Flaw(crashes_on=r"^STRT .* 2\r"), "Read its seat"),
    ("okey", "seat-4", Flaw(crashes_on=r"^STRT .* 3\r"), "Read its seat"),
    ("okey", "empty-stack", Flaw(crashes_on=r'^\+DRAW "%"\r'), "main stack was empty"),
    ("hexchess", "elimination", Flaw(crashes_on="has lost"), "does not end the game"),
    ("catan", "called-off", Flaw(crashes_on='"Sieger":-1'), "no player's id"),
    ("catan", "discard", Flaw(says=(r'"Abgeben":\{.*?\}', '"Abgeben":{"Erz":1}')), "for half"),
    ("catan", "empty-robbery", Flaw(crashes_on=_NO_CARD % 2), "moved the robber and got no card"),
    ("catan", "rival-empty-robbery", Flaw(crashes_on=_NO_CARD % "[134]"), "`Ziel` may then be"),
    ("catan", "rival-cards", Flaw(crashes_on='gekauft":{"Spieler":[134]'), "one is hidden"),
    ("catan", "offer", Flaw(crashes_on='"Handelsangebot":{"Spieler":[134]'), "offered a trade"),
    (
        "roborally",
        "locked-registers",
        Flaw(says=(r"PROGRAMMING \| .*", "PROGRAMMING | 0,1,2,3,4")),
        "Take the number of picks",
    ),
    ("roborally", "power-down", Flaw(crashes_on=r"^CHOOSE \| REMAIN"), "was powered down"),
    ("roborally", "rival-power-down", Flaw(crashes_on=r"rival\d \| REMAIN"), "rivals powered"),
    ("roborally", "respawn", Flaw(misses=r"^CHOOSE \| SPAWN_TILE.*\n"), "must answer SPAWN_TILE"),
    ("roborally", "rival-eliminated", Flaw(crashes_on="PLAYER_DESTROYED"), "named a rival"),
    ("roborally", "rival-arrives", Flaw(crashes_on="PLAYER_ARRIVED"), "named a rival"),
]


@pytest.mark.parametrize("game", GAMES)
def test_the_built_in_bot_passes_every_drill(game, built_in):
    assert failures(check(game, built_in())) == {}


def test_a_waiting_catan_bot_passes_in_another_dialect(built_in):
    drills = ("second-match", "opponent-leaves", "offer")
    assert failures(check("catan", built_in(wait=True), *drills, dialect="1.0-ascii")) == {}


@pytest.mark.parametrize(("drill", "habit", "fault", "cause"), HANZE_FLAWS)
def test_a_flawed_hanze_client_fails_its_drill(drill, habit, fault, cause, monkeypatch):
    if drill == "slow-opponent":
        monkeypatch.setattr("workbench._general_drills._PAUSE_S", 1)
    is_silent = "within the clock" in fault
    program, first = hanze("reversi", habit), ["second-match"] * (drill == "error-reply")
    results = check("reversi", program, *first, drill, clock_s=1.5 if is_silent else None, exit_s=5)
    assert list(failures(results)) == [drill]
    assert re.search(fault, results[drill].summary)
    assert re.search(cause, results[drill].cause)


@pytest.mark.parametrize(("game", "drill", "flaw", "cause"), OTHER_FLAWS)
def test_a_flawed_bot_fails_its_drill(game, drill, flaw, cause, built_in):
    clock_s = 2 if drill == "respawn" else None
    result = check(game, built_in(flaw), drill, clock_s=clock_s)[drill]
    assert not result.passed
    assert cause in result.cause


def test_a_catan_bot_may_end_in_any_way_once_the_server_has_closed(built_in):
    program = built_in(Flaw(crashes_on=r"\(closed\)", misses=".*Spiel beendet.*\n"))
    results = check("catan", program, "seat-1", "called-off", "second-match")
    assert failures(results) == {}
    assert "run it in a loop" in results["second-match"].summary


def test_lines_are_merged_however_far_apart_the_server_paces_them(built_in):
    program, paced = built_in(Flaw(crashes_on=r"^\+JLOB.*\nJOND")), {"line_gap_ms": 60}
    result = check("okey", program, "merged-messages", settings=AllSettings(okey=paced))
    assert "only one message of each read" in failures(result)["merged-messages"]


def test_the_line_that_matters_is_shown_though_many_have_followed_it(built_in):
    results = check("roborally", built_in(Flaw(crashes_on="PLAYER_ARRIVED")), "rival-arrives")
    assert "server: PLAYER_ARRIVED | rival2" in results["rival-arrives"].detail


def test_every_drill_has_a_flawed_client():
    async def names(game):
        return {drill.name for drill in drills_of(MatchRunner(setup_for(game)))}

    tried = {row[0] for row in HANZE_FLAWS} | {row[1] for row in OTHER_FLAWS}
    assert set().union(*(asyncio.run(names(game)) for game in GAMES)) == tried


@pytest.mark.parametrize(
    ("game", "drill", "patterns"),
    [
        ("reversi", "own-pass", [r'PLAYER: "rival1".*\n.*PLAYER: "rival1"']),
        ("reversi", "opponent-pass", [r'PLAYER: "student".*\n.*YOURTURN']),
        ("hexchess", "second-match", [r"#rival1 student rival2\n(?s:.*Ckm [^\n]* has won){2}"]),
        ("roborally", "respawn", [r"CHOOSE \| SPAWN_TILE \| 1 \| \(.*\) \| \("]),
        (
            "catan",
            "rival-cards",
            [f'server: {{"{card}' for card in ("Ritter", "Straßenbau", "Monopol", "Erfindung")],
        ),
    ],
)
def test_the_rare_turn_is_on_the_wire_with_another_seed(game, drill, patterns, built_in, tmp_path):
    dialect = "1.0" * (game == "catan")
    assert failures(check(game, built_in(), drill, seed=1, keep=tmp_path, dialect=dialect)) == {}
    wire = (tmp_path / f"{drill}.log").read_text()
    assert [pattern for pattern in patterns if not re.search(pattern, wire)] == []
