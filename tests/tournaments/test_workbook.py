import csv
import io

import openpyxl

from tests.hanze.dialogue import logged_in
from tests.support.tournaments import Admin

NAMES = ["007", "=1+1", "<r>&</r>", "1.5"]


def test_the_workbook_has_the_rows_of_the_csvs_with_names_as_text_and_points_as_numbers(serve):
    stack = serve()
    players = [logged_in(stack, name) for name in NAMES]
    cup = Admin(stack).start("tictactoe")
    for _ in range(3):
        for player in players:
            player.skip_to("SVR GAME MATCH")
        for match in stack.get("/api/matches", status="live")["matches"]:
            players[max(NAMES.index(seat["player"]) for seat in match["players"])].send("forfeit")
    cup.finished()

    answer = stack.http.get(f"{cup.path}/results.xlsx")
    book = openpyxl.load_workbook(io.BytesIO(answer.content))
    assert book.sheetnames == ["Standings", "Cross table", "Matches"]
    standings, _, matches = book
    assert [(cell.value, cell.data_type) for cell in standings["B"][1:]] == [
        (n, "s") for n in NAMES
    ]
    assert [cell.value for cell in standings["C"]] == ["points", 3, 1, -1, -3]
    # A match id has too many digits for a number in a spreadsheet.
    assert {cell.data_type for cell in matches["D"]} == {"s"}
    for sheet, name in zip(book, ("standings", "cross-table", "matches"), strict=True):
        text = stack.http.get(f"{cup.path}/{name}.csv").content.decode("utf-8-sig")
        rows = [[cell.removeprefix("'") for cell in row] for row in csv.reader(io.StringIO(text))]
        assert [["" if cell is None else str(cell) for cell in row] for row in sheet.values] == rows
    assert stack.http.get("/api/tournaments/1/results.xlsx").status_code == 404


def test_a_cursor_gives_each_tournament_once_while_one_ends_and_another_starts(serve):
    stack = serve()
    admin, terms = Admin(stack), {"players": ["a", "b", "c"], "paused": True}
    oldest, over = admin.start("hexchess", **terms), []
    for _ in range(3):
        over.append(admin.start("reversi", **terms))
        over[-1].steer("cancel")
    page = stack.get("/api/tournaments", limit=2)
    oldest.steer("cancel")
    admin.start("reversi", **terms)
    rest = stack.get("/api/tournaments", limit=2, cursor=page["next_cursor"])
    listed = [one["id"] for one in page["tournaments"] + rest["tournaments"]]
    assert listed == [one.id for one in (oldest, *over[::-1])] and rest["next_cursor"] is None
