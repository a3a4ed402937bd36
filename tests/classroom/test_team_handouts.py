import csv
import io

from tests.support.tournaments import Admin

TEAMS = [
    {"name": "red", "login": "red_k3y", "token": "t1"},
    {"name": "<b>", "login": "<b>_k3y", "token": "t2"},
]


def test_the_sheet_has_a_line_for_each_member_and_both_files_keep_text_as_text(serve):
    admin = Admin(serve())
    sheet = admin.send(
        "/api/admin/teams/sheet",
        teams=TEAMS,
        other_columns=[{"heading": "Name"}, {"heading": "E-mail"}],
        rows=[
            {"name": "red", "other_cells": ["Zoë", "z@example.edu"]},
            {"name": "red", "other_cells": ["=1+1", "j@example.edu"]},
            {"name": "not added", "other_cells": ["Ann", "a@example.edu"]},
        ],
    )
    assert list(csv.reader(io.StringIO(sheet.content.decode("utf-8-sig")))) == [
        ["name", "login", "token", "Name 2", "E-mail"],
        ["red", "red_k3y", "t1", "Zoë", "z@example.edu"],
        ["red", "red_k3y", "t1", "'=1+1", "j@example.edu"],
        ["<b>", "<b>_k3y", "t2", "", ""],
    ]
    slips = admin.send("/api/admin/teams/slips", teams=TEAMS, server_url="https://example.edu/")
    assert slips.text.count("https://example.edu/team<") == 2
    assert "&lt;b&gt;_k3y" in slips.text and "<b>" not in slips.text
    assert sheet.headers["Cache-Control"] == slips.headers["Cache-Control"] == "no-store"
