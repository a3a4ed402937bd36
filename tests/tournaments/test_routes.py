import csv
import io
import re

import pytest

from api_service.tournaments.sheets import _safe_csv_cell
from tests.hanze.dialogue import logged_in
from tests.support.tournaments import Admin

BAD_REQUESTS = [
    ({"game": "chess"}, 404, "Unknown game"),
    ({}, 422, "The body"),
    ({"game": "reversi", "format": "tables"}, 422, "round_robin or swiss or knockout"),
    ({"game": "reversi", "pause": 1}, 422, "`pause` is not a field"),
    ({"game": "reversi", "pause_seconds": -1}, 422, "pause_seconds"),
    ({"game": "reversi", "rounds": 3}, 422, "only to swiss and tables"),
    ({"game": "reversi", "move_limit": 9}, 422, "`move_limit` does not apply to Hanze."),
    ({"game": "reversi", "name": "two\nlines"}, 422, "name"),
    ({"game": "reversi", "players": ["ann", "ANN"]}, 422, "twice"),
    ({"game": "reversi", "players": ["x"] * 257}, 422, "at most 256"),
    ({"game": "reversi"}, 409, "0 would be entered"),
]


def test_every_route_but_a_get_refuses_a_caller_without_the_token(serve):
    stack, refused = serve(), set()
    token = Admin(stack).headers["Authorization"]
    for template, methods in stack.get("/openapi.json")["paths"].items():
        # Anyone may play, within the limits of the `play` settings.
        if template == "/api/play/opponents":
            continue
        path = re.sub(r"\{[^}]*\}", "1", template)
        for method in set(methods) - (set() if path.startswith("/api/admin") else {"get"}):
            for wrong in (None, "Bearer wrong", token[:-1], token.replace("Bearer", "Basic")):
                headers = {"Authorization": wrong} if wrong else {}
                answer = stack.http.request(method, path, headers=headers, content=b"{broken")
                assert answer.status_code == 401, (method, path, wrong)
            refused.add(template)
    assert {"/api/tournaments", "/api/admin/token"} < refused
    assert Admin(stack).send("/api/admin/token", "GET").status_code == 204


def test_a_bad_order_is_refused_in_a_sentence_and_starts_nothing(serve):
    admin = Admin(serve())
    for body, status, words in BAD_REQUESTS:
        got, detail = admin.refusal("/api/tournaments", **body)
        assert got == status and words in detail, (body, detail)
    start = b'{"game": "reversi", '
    for rest in (b"", b'"turn_seconds": NaN}', b'"players": ["\\ud800", "b"]}'):
        answer = admin.stack.http.post(
            "/api/tournaments", content=start + rest, headers=admin.headers
        )
        assert answer.status_code == 422 and isinstance(answer.json()["detail"], str)
    assert admin.stack.get("/api/tournaments") == {
        "total": 0,
        "next_cursor": None,
        "tournaments": [],
    }
    for id_ in (0, 1, 2**62 + 1):
        assert admin.stack.http.get(f"/api/tournaments/{id_}").status_code == 404
        assert admin.refusal(f"/api/tournaments/{id_}/pause")[0] == 404


def test_json_is_understood_when_curl_calls_it_a_form(serve):
    admin = Admin(serve())
    headers = admin.headers | {"Content-Type": "application/x-www-form-urlencoded"}
    body = b'{"game": "reversi", "players": ["ann", "bob"], "paused": true}'
    answer = admin.stack.http.post("/api/tournaments", content=body, headers=headers)
    assert answer.json()["status"] == "paused"


def test_the_sheets_hold_the_results_and_no_formula(serve):
    admin = Admin(serve())
    logged_in(admin.stack, "=Zoë")
    tournament = admin.start("reversi", players=["=Zoë", "a;b"], patience_seconds=0)
    tournament.finished()

    def sheet(name):
        answer = admin.stack.http.get(f"{tournament.path}/{name}.csv")
        assert answer.content.startswith(b"\xef\xbb\xbf")
        return list(csv.reader(io.StringIO(answer.content.decode("utf-8-sig"), newline="")))

    assert [row[:9] for row in sheet("standings")] == [
        ["rank", "player", "points", "played", "wins", "draws", "losses", "byes", "head_to_head"],
        ["1", "'=Zoë", "1", "1", "1", "0", "0", "0", "0"],
        ["2", "a;b", "-1", "1", "0", "0", "1", "0", "0"],
    ]
    assert sheet("cross-table") == [
        ["player", "'=Zoë", "a;b", "points"],
        ["'=Zoë", "", "1", "1"],
        ["a;b", "-1", "", "-1"],
    ]
    results = sorted((row[7], row[4], row[8]) for row in sheet("matches")[1:])
    assert results == [("'=Zoë", "walkover", "win"), ("a;b", "walkover", "loss")]
    assert [row[8:] for row in sheet("entrants")] == [
        ["walkovers_won", "walkovers_lost"],
        ["1", "0"],
        ["0", "1"],
    ]
    assert [row[:8] for row in sheet("entrants")] == [
        ["seed", "player", "state", "playing_as", "awaited", "walkovers", "absences", "reason"],
        ["1", "'=Zoë", "present", "", "no", "1", "0", ""],
        ["2", "a;b", "away", "", "no", "1", "0", ""],
    ]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("+1", "'+1"),
        ("-ann", "'-ann"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("\t=1", "'\t'=1"),
        ("ann;=1+1", "ann;'=1+1"),
        ("＝1", "'＝1"),
        ("ann-marie", "ann-marie"),
    ],
)
def test_text_that_could_start_a_formula_gets_an_apostrophe(name, cell):
    assert _safe_csv_cell(name) == cell
