"""These tests read class lists as course systems export them. The people in them are invented."""

import csv
import io
from pathlib import Path

import pytest

from shared._class_lists.reader import parse_class_list
from shared._class_lists.results import ColumnQuestion
from shared.errors import SetupError
from tests.support.tournaments import Admin

EXPORTS = Path(__file__).with_name("class_lists")
LOGINS = ["zdevries", "jmueller", "aoneill"]


def export(name):
    return (EXPORTS / f"{name}.csv").read_text("utf-8")


def read(text, column="", **options):
    return parse_class_list(text.encode(), "list", column, **options)


def choices(text, column="", **options):
    with pytest.raises(ColumnQuestion) as asked:
        read(text, column, **options)
    return [candidate.choice for candidate in asked.value.candidates]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "heading", "skipped_lines"),
    [
        ("moodle-english", "Username", []),
        ("moodle-dutch", "Gebruikersnaam", []),
        ("moodle-german", "Anmeldename", []),
        ("canvas", "SIS Login ID", [2, 3, 7]),
        ("brightspace", "Username", [5]),
        ("github-classroom", "github_username", [4]),
        ("spreadsheet-german", "Benutzername", [1]),
        ("one-column", "Student", []),
    ],
)
def test_an_export_gives_its_logins(name, heading, skipped_lines, encoding):
    found = parse_class_list(export(name).replace("\n", "\r\n").encode(encoding), "list")
    assert (found.names, found.column.heading) == (LOGINS, heading)
    assert [row.line for row in found.skipped] == skipped_lines


@pytest.mark.parametrize("name", ["canvas", "brightspace"])
def test_rows_of_no_student_are_skipped_in_any_order_of_the_columns(name):
    text = io.StringIO()
    csv.writer(text).writerows(row[::-1] for row in csv.reader(export(name).splitlines()))
    assert read(text.getvalue()).names == LOGINS


@pytest.mark.parametrize("last", ["Totaal;15", "Exported on 3 May", "```", "login;mark"])
def test_a_line_below_the_table_is_skipped_and_reported(last):
    found = read(f"login;mark\nann;7\nbob;8\n{last}")
    assert found.names == ["ann", "bob"] and [row.line for row in found.skipped] == [4]


def test_a_sheet_of_teams_gives_its_names_and_none_of_its_secrets():
    found = read("name,login,token,Email\nred,red_k3y,t0ken,z@example.edu", for_teams=True)
    assert found.names == ["red"] and found.rows[0].other_cells == ["z@example.edu"]
    assert "k3y" not in repr(found) and "t0ken" not in repr(found)


def test_a_list_without_logins_is_asked_about_and_each_answer_works():
    text = export("moodle-no-logins")
    assert choices(text) == ["First name", "Last name", "Email address", "Groups"]
    assert read(text, "first NAME").names == read(text, "1").names == ["Zoë", "Jörg", "Ann"]
    assert read(text, "Email address", for_teams=True).names == LOGINS
    groups = read(text, "Groups")
    assert groups.names_with_lines() == [(2, "red"), (4, "blue")] and len(groups.rows) == 3


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("Name;Vorname\nMüller;Jörg", "", ["Name", "Vorname"]),
        ("login,login\nann,bob", "", ["1", "2"]),
        ("Benutzername,GitHub\nann,bob", "", ["Benutzername", "GitHub"]),
        ("ann,Student\nbob,Student", "", ["1", "2", "ann"]),
        ("Kürzel;Farbe\nann;rot", "", ["1", "2", "Kürzel", "Farbe"]),
        ("Klas\nAnn", "", ["Klas", "1"]),
        ("Kürzel;Versuch\nann;1\nbob;2", "", ["1", "Versuch"]),
        ("name,login\nann,\nbob,", "", ["name"]),
        ("name,login\nann,a", "3", ["name", "login"]),
        ("name,login\nann,a", "nick", ["name", "login"]),
        ("Opiskelija\ns1234\ns1235", "", ["Opiskelija", "1"]),
        ("Klas 2B\nAnn\nBob", "", ["Klas 2B", "1"]),
    ],
)
def test_the_reader_asks_where_it_would_have_to_guess(text, column, expected):
    assert choices(text, column) == expected
    assert all(read(text, choice).names for choice in expected)


def test_the_answer_says_whether_the_first_line_is_a_heading():
    assert read("Opiskelija\ns1234\ns1235", "Opiskelija").names == ["s1234", "s1235"]
    assert read("Team Rocket\nann", "1").names == ["Team Rocket", "ann"]


def test_a_column_of_teams_is_a_candidate_for_teams_only():
    text = "login,team\nann,red\nbob,red"
    assert read(text).names == ["ann", "bob"]
    assert choices(text, for_teams=True) == ["login", "team"]


@pytest.mark.parametrize("heading", ["Student", "Deelnemers", "Teilnehmer*in", "E-Mail", "Vorname"])
def test_the_heading_of_a_single_column_is_no_name(heading):
    assert read(f"{heading}\nAnn\nBob").names == ["Ann", "Bob"]


@pytest.mark.parametrize(
    "names", [["Mark", "Ann"], ["Team A", "Team B"], ["#ann", "#bob"], ['"Big" Al', "Ann"]]
)
def test_a_plain_list_keeps_all_its_names(names):
    assert read("\n".join(names)).names == names


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('login,note\nann,"good\nbob,x\neve,"bad"', "line 2: a quote is not closed"),
        ("name,login\nDoe, Ann,ann", "line 2: has more cells than there are headings"),
        ("login;mark\nann;7\n4,12E+11;8", "line 3: a spreadsheet has written"),
        ("login;mark\n#N/A;7", "line 2: a spreadsheet has written"),
    ],
)
def test_a_damaged_list_is_refused_with_its_place(text, words):
    with pytest.raises(SetupError, match=words):
        read(text)


def test_the_route_reads_asks_and_refuses(serve):
    stack = serve()

    def send(content, **query):
        headers = Admin(stack).headers
        return stack.http.post(
            "/api/admin/class-list", content=content, params=query, headers=headers
        )

    canvas = send(export("canvas").encode("utf-16")).json()
    assert (canvas["question"], canvas["names"]) == (None, LOGINS)
    assert canvas["column"]["first_values"] == LOGINS and "Canvas" in canvas["why"]
    assert canvas["other_columns"][0]["first_values"][0] == "de Vries, Zoë"
    assert canvas["skipped"][-1]["why"] == "it is Canvas's test student"
    asked = send(export("moodle-no-logins"), filename="2b.csv").json()
    assert asked["question"].startswith("2b.csv: no heading") and asked["names"] == []
    answered = send(export("moodle-no-logins"), column=asked["candidates"][3]["choice"])
    assert answered.json()["names"] == ["red", "blue"]
    assert send(b"PK\x03\x04\xff\x81").json()["detail"].startswith("The class list: is not text")
    assert send(b"a\n" * (1 << 19) + b"a").status_code == 413
    assert stack.http.post("/api/admin/class-list", content=b"ann").status_code == 401
