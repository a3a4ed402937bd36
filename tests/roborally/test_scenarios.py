import subprocess

import pytest
from structlog.testing import capture_logs

from games.roborally.scenario import built_in_scenarios
from shared.errors import SetupError
from shared.realms.roborally.messages import ScenarioShown
from shared.realms.roborally.scenarios import Scenarios, load_scenario, load_scenarios
from shared.realms.roborally.settings import RoboRallySettings
from shared.realms.roborally.wire import lines_of
from tests.support.stacks import PARLOUR, PROJECT

FILE = """Name: Größe
Description: Two
  lines | here
Author: Zoë
Min. Players: 1
Max. Players: 2
Difficulty: Easy
Length: Short

Course:
CP1[W _ _ (W L L)] F42 (Cn CR51)
SP1 SP2[PU31 _ _ S] (Eewn F12345)
"""
ON_THE_WIRE = (
    "SCENARIO | Größe | 3 | 2 | EASY | SHORT | 1 | 2 | Zoë | Two lines / here | "
    "CP1[W__(WLL)] FF24 (Cns CR15) | SP1 SP2[PU13__S] (Eenw F) | "
)


@pytest.mark.parametrize(
    "data",
    [
        *(FILE.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        FILE.replace("\n", " \r\n\r\n").encode(),
        FILE.replace(": ", ":\t").replace("] ", "]\t\t").encode(),
        FILE.replace("Max. Players", "MAX PLAYERS").replace("Course", "course").encode(),
        FILE.replace("[W _ _ (W L L)] F42", "[W__(WLL)] FF24").encode(),
        FILE.replace(" ", "\xa0").encode(),
    ],
    ids=range(9),
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, data):
    (path := tmp_path / "board.txt").write_bytes(data)
    assert lines_of(ScenarioShown(load_scenario(path))) == [ON_THE_WIRE]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("F42", "X", "line 11: tile 2: 'X' is no element in the centre"),
        ("F42", "F6", "line 11: tile 2: F takes phase digits"),
        ("_ _ S]", "_ S]", "line 12: tile 2: [...] needs four slots"),
        ("_ _ S]", "_ _ S", "line 12: tile 2: 'SP2[PU31"),
        (" F42", "", "line 12: this row has 3 tiles, but the first has 2"),
        ("CP1", "CP2", "line 11: there is CP2, but no CP1"),
        ("CP1", "_", "line 11: the course has no checkpoint"),
        ("SP2", "SP1", "line 12: SP1 is already on line 12"),
        ("SP1", "(SP1 P)", "line 12: SP1 shares its tile with a pit"),
        ("Players: 2", "Players: 3", "line 6: 'Max. Players' must be from 1 to 8, with a start"),
        ("Players: 1", "Players: few", "line 5: 'Min. Players' must be a number"),
        ("Easy", "Tough", "line 7: 'Difficulty' must be one of easy, medium, expert"),
        ("Name: Größe\n", "", "line 1: 'Name:' is missing"),
        ("Größe", "a|b", "line 1: a name cannot hold '|'"),
        ("Length", "Author", "line 8: 'Author:' is given a second time"),
        ("F42", "_ " * 60, "line 11: a row may have at most 50 tiles"),
    ],
)
def test_d10_a_bad_file_is_reported_with_its_name_line_and_cause(tmp_path, old, new, complaint):
    (path := tmp_path / "board.txt").write_text(FILE.replace(old, new))
    with pytest.raises(SetupError) as error:
        load_scenario(path)
    assert str(error.value).startswith(f"{path}, {complaint}")


def test_a_folder_loads_but_for_its_bad_files_and_the_first_of_a_name_wins(tmp_path):
    (tmp_path / "a.txt").write_text("nonsense")
    (tmp_path / "b.TXT").write_text(FILE)
    (tmp_path / "c.txt").write_text(FILE.replace("Zoë", "Later"))
    (tmp_path / "._b.txt").write_bytes(b"\0\5\26\7")
    with capture_logs() as logs:
        loaded = load_scenarios(RoboRallySettings(scenario_dir=tmp_path))
    assert loaded.keys() == {"Größe", *built_in_scenarios()} and loaded["Größe"].author == "Zoë"
    first, second = (entry["event"] for entry in logs)
    assert "a.txt, line 1: expected a key" in first and "c.txt: an earlier file" in second


def test_a_folder_is_followed_and_a_fault_logged_once_for_each_change(tmp_path):
    scenarios = Scenarios(RoboRallySettings(scenario_dir=tmp_path, built_in_scenarios=False))
    with capture_logs() as logs:
        (tmp_path / "a.txt").write_text("nonsense")
        assert scenarios.now() == {}
        (tmp_path / "b.txt").write_text(FILE)
        assert scenarios.now()["Größe"].author == "Zoë"
        (tmp_path / "b.txt").write_text(FILE.replace("Zoë", "Later"))
        assert scenarios.now()["Größe"].author == "Later"
        (tmp_path / "b.txt").unlink()
        assert scenarios.now() == {}
    assert len(logs) == 1


@pytest.mark.parametrize(
    ("key", "typed", "line"),
    [("Description", "Descripton", 2), ("Author", "Autor", 4), ("Max. Players", "Max Player", 6)],
)
def test_a_misspelt_key_is_read_as_meant_with_a_warning(tmp_path, key, typed, line):
    (path := tmp_path / "board.txt").write_text(FILE.replace(key, typed))
    with capture_logs() as logs:
        assert lines_of(ScenarioShown(load_scenario(path))) == [ON_THE_WIRE]
    assert [log["event"] for log in logs] == [
        f"{path}, line {line}: '{typed}:' is read as '{key}:'."
    ]


def test_an_unknown_key_is_warned_of_but_a_colon_in_a_description_is_not(tmp_path):
    text = FILE.replace("Description: Two", "Version: 2\nDescription: Two\nAuthors: many")
    (path := tmp_path / "board.txt").write_text(text)
    with capture_logs() as logs:
        assert load_scenario(path).description == "Two Authors: many lines / here"
    (entry,) = logs
    assert (
        entry["event"] == f"{path}, line 2: 'Version:' is no key, so this line continues 'Name:'."
    )


def test_the_built_in_boards_range_up_to_eight_players():
    assert sorted(one.max_players for one in built_in_scenarios().values()) == [4, 4, 6, 8]


def check(path):
    command = [*PARLOUR, "scenario", "check", path]
    return subprocess.run(command, capture_output=True, text=True, cwd=PROJECT)


def test_scenario_check_draws_the_example_in_the_docs_and_refuses_a_broken_one(tmp_path):
    example = (PROJECT / "docs/protocols/roborally-scenarios.md").read_text().split("```")[1]
    (path := tmp_path / "board.txt").write_text(example)
    assert check(path).stdout.splitlines()[4:10] == [
        "+------+------+      +",
        "| CP1     Lv     R",
        "+      +      +      +",
        "   C^     P      Gl",
        "+      +      +      +",
        "  SP1    SP2     C<",
    ]
    path.write_text(example.replace("Gl", "Gx"))
    done = check(path)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == f"{path}, line 11: tile 3: G takes l, r or t, but has 'x'.\n"
