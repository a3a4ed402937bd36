"""The standings explain themselves: on the page, on the projector and in the downloads."""

import io

import openpyxl
from playwright.sync_api import expect

from tests.support.scripted_tournaments import Cup
from tests.support.tournaments import Admin

SCREENS = [{"width": 1920, "height": 1080}, {"width": 1024, "height": 768}]
# This finds the smallest type among the names, and whether a name or the card is cut off.
MEASURE = """card => {
  const names = [...card.querySelectorAll("bdi")];
  const overflows = (one) =>
    one.scrollWidth > one.clientWidth + 1 || one.scrollHeight > one.clientHeight + 1;
  const boxes = [card, ...card.querySelectorAll(".scrolls, .name")];
  return [Math.min(...names.map((one) => parseFloat(getComputedStyle(one).fontSize))),
          boxes.some(overflows)];
}"""


def assert_readable_on_every_screen(page, url, names):
    for screen in SCREENS:
        page.set_viewport_size(screen)
        page.goto(f"{url}?projector=1")
        for name in names:
            expect(page.locator(".scores").get_by_text(name, exact=True).first).to_be_in_viewport()
        font_px, is_cut = page.locator(".scores").evaluate(MEASURE)
        assert font_px >= 14 and not is_cut, screen


def test_absence_withdrawal_byes_walkovers_and_time_are_told_apart_everywhere(serve, page):
    names = ["ann", "bob", "cy", "away", "gone"]
    terms = {"absent": ["away"], "paused": True, "patience_seconds": 0, "turn_seconds": 0.05}
    cup = Cup(serve(), names, **terms)
    cup.admin.do(f"{cup.path}/entrants/gone", "DELETE")
    cup.tournament.steer("resume")
    cup.tournament.finished()
    # Nobody ever moves, so the player who has the first move loses on time.
    notes = {
        "ann": "1 bye, 2 walkovers won, 2 wins on time",
        "bob": "1 bye, 2 walkovers won, 1 win on time, 1 loss on time",
        "cy": "1 bye, 2 walkovers won, 2 losses on time",
    }
    notes["away"] = "was absent, 1 bye, 4 walkovers lost"
    notes["gone"] = "withdrawn, 1 bye, 4 walkovers lost"

    rows = cup.sheet("standings")
    assert {row["player"]: row["notes"].replace(";", ",") for row in rows} == notes
    columns = ("withdrawn", "walkovers_won", "walkovers_lost", "wins_on_time")
    assert [[row[name] for name in columns] for row in rows[1:]] == [
        ["no", "2", "0", "1"],
        ["no", "2", "0", "0"],
        ["no", "0", "4", "0"],
        ["yes", "0", "4", "0"],
    ]
    book = openpyxl.load_workbook(
        io.BytesIO(cup.stack.http.get(f"{cup.path}/results.xlsx").content)
    )
    assert [row[-1] for row in book["Standings"].values][1:] == [row["notes"] for row in rows]
    assert {row[-1] for row in book["Matches"].values} == {"note", "bye", "walkover", "won on time"}

    page.goto(cup.page_url)
    expect(page.locator(".standings .notes")).to_have_text([n.capitalize() for n in notes.values()])
    assert_readable_on_every_screen(page, cup.page_url, names)
    expect(page.locator("td.notes").last).to_have_text(notes["gone"].capitalize())
    page.set_viewport_size({"width": 700, "height": 768})
    expect(page.locator("td.notes").last).to_have_text("withdrawn B1 W−4")
    expect(page.locator(".legend")).to_contain_text("W+ = walkovers won · W− = walkovers lost")


def test_a_knockout_says_that_the_seed_decided_after_three_draws(serve, page):
    cup = Cup(serve(), ["ann", "bob"], format="knockout")
    for _ in range(3):
        cup.draw_next()
    cup.tournament.finished()
    for view in ("?projector=1", ""):
        page.goto(cup.page_url + view)
        expect(page.locator(".news")).to_have_text("ann wins by seed after 3 draws")
        expect(page.locator(".pairing small")).to_have_text("Advances by seed after 3 draws")
    expect(page.locator(".standings .notes")).to_have_text("Won round 1 by seed after 3 draws")
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator("td.tie-break")).to_have_text(["Won the final", "1"])
    expect(page.locator("td.tie-break").first).to_be_visible()
    assert [row["advanced_by_seed"] for row in cup.sheet("standings")] == ["1", "0"]
    assert [(row["player"], row["advances"]) for row in cup.sheet("matches")[-2:]] == [
        ("ann", "yes"),
        ("bob", "no"),
    ]


def test_the_page_says_what_an_unresponsive_player_loses(serve, page):
    cup = Cup(serve(), ["ann", "bob", "cy", "di"], twice=True, turn_seconds=0.05)
    cup.tournament.finished()
    page.goto(cup.page_url)
    attendance = page.locator(".card", has_text="Attendance")
    expect(attendance).to_contain_text("Unresponsive: ")
    expect(attendance).to_contain_text("timed out three times in a row, and so gets no full turn")


def test_nobody_wins_if_all_are_withdrawn(serve, page):
    cup = Cup(serve(), ["ann", "bob"], paused=True)
    for name in cup.clients:
        cup.admin.do(f"{cup.path}/entrants/{name}", "DELETE")
    cup.tournament.steer("resume")
    assert cup.tournament.finished()["winners"] == []
    page.goto(cup.page_url)
    expect(page.locator(".news")).to_have_text("Nobody wins, because all players were withdrawn")


def test_the_projector_shows_long_names_whole_and_large_enough(serve, page):
    stack, names = serve(), [f"team_minimax_group_{number:02}" for number in range(1, 33)]
    cup = Cup(stack, names[:16], format="knockout")
    cup.tournament.once(lambda now: len(now["live_matches"]) == 8)
    assert_readable_on_every_screen(page, cup.page_url, names[:16])
    cup.tournament.steer("cancel")
    for format_ in ("knockout", "swiss"):
        larger = Admin(stack).start("reversi", format=format_, players=names, paused=True)
        assert_readable_on_every_screen(page, f"{stack.url}/tournaments/{larger.id}", names)
        larger.steer("cancel")
