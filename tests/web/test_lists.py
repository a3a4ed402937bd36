"""The highscores, a player's page and the list of matches cut and mix nothing in silence."""

import re

import pytest
from playwright.sync_api import expect

from api_service.storage.database import open_database
from api_service.storage.recording import record
from tests.api.results import played
from tests.hanze.dialogue import EARLIER, in_match
from tests.support.tournaments import Admin

LONG_NAMES = ["team_minimax_alphabeta_group_07", "team_minimax_alphabeta_group_08"]


def store(stack, pairs):
    engine = open_database(stack.settings)
    record(engine, [played(*names) for names in pairs])
    engine.dispose()


@pytest.fixture
def stack(serve):
    """Alice wins 210 matches against 70 opponents, and in the season Winter she loses 2."""
    stack = serve(hanze=EARLIER)
    store(stack, [(".", ".."), *(("Alice", f"pupil{n % 70:02}") for n in range(210))])
    admin = Admin(stack)
    stack.tournament = admin.start("reversi", players=["Alice", "pupil00"], paused=True)
    admin.do(f"{stack.tournament.path}/cancel")
    admin.do("/api/seasons", name="Winter")
    store(stack, [(name, "Alice") for name in LONG_NAMES])
    return stack


def figure(page, label):
    return page.locator(f".record dt:text-is('{label}') + dd")


def test_a_players_page_shows_one_season_and_all_of_it(stack, page):
    in_match(stack, names=("Alice", "bob"))
    page.goto(f"{stack.url}/player?name=Alice")
    ended = page.locator(".card", has_text="Matches in").locator("tbody tr")
    expect(figure(page, "Played")).to_have_text("2")
    expect(ended).to_have_count(2)
    expect(page.locator(".card", has_text="Being played")).to_contain_text("bob")
    expect(page.locator(".lead")).to_contain_text("only Winter. This name has results in First")

    page.get_by_role("link", name="First season").click()
    expect(figure(page, "Played")).to_have_text("210")
    expect(page.get_by_text("Showing 1 to 50 of 210 matches")).to_be_visible()
    expect(page.get_by_text("Being played")).to_have_count(0)
    opponents, more = page.locator("h3 + .scrolls tbody tr"), page.get_by_label("More opponents")
    for shown in (10, 60):
        expect(more).to_contain_text(f"Showing {shown} of 70 opponents")
        expect(opponents).to_have_count(shown)
        more.get_by_role("button").click()
    expect(opponents).to_have_count(70)
    expect(page.locator("figcaption")).to_contain_text("the latest 200 of 210 rated matches")
    page.get_by_role("button", name="Show earlier matches").click()
    expect(page.locator(".chart circle")).to_have_count(210)
    expect(page.locator("figcaption")).to_have_text("Rating after each match, oldest first")
    page.get_by_role("combobox").select_option("Winter")
    expect(figure(page, "Lost")).to_have_text("2")


def test_links_and_the_search_lead_to_the_season_that_has_the_results(stack, page):
    page.goto(f"{stack.url}/matches")
    expect(page.locator("td.season").nth(1)).to_have_text("Winter")
    expect(page.locator("td.season").nth(2)).to_have_text("First season")
    page.get_by_role("link", name="pupil69").click()
    expect(figure(page, "Lost")).to_have_text("3")
    page.goto(f"{stack.url}/matches?season=winter&game=Reversi")
    expect(page.locator("tbody tr")).to_have_count(2)
    expect(page.locator("option:checked")).to_have_text(["Reversi", "Winter", "Any", "Any"])

    page.goto(stack.url + stack.tournament.path.removeprefix("/api"))
    page.locator(".standings").get_by_role("link", name="Alice").click()
    expect(figure(page, "Won")).to_have_text("210")

    page.goto(f"{stack.url}/highscores")
    page.get_by_label("Player", exact=True).fill("PUP")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Showing 50 of 70 names")).to_be_visible()
    page.get_by_role("button", name="Show more").click()
    expect(page.locator(".chips li").last).to_have_text("pupil69First season")
    page.get_by_role("link", name="pupil69").click()
    expect(figure(page, "Played")).to_have_text("3")

    for name, wins in ((".", "1"), ("..", "0")):
        page.goto(f"{stack.url}/player?name={name}&season=1")
        expect(page.locator("h1")).to_have_text(name)
        expect(figure(page, "Won")).to_have_text(wins)


def test_the_highscores_scroll_to_a_player_and_hide_nothing_on_a_phone(stack, page):
    page.set_viewport_size({"width": 390, "height": 700})
    page.clock.install()
    page.goto(f"{stack.url}/highscores?game=reversi&season=1&around=PUPIL00")
    expect(page.locator("mark")).to_have_text("pupil00")
    expect(page.locator("mark")).to_be_in_viewport()
    assert page.evaluate("scrollY") > 0
    page.evaluate("scrollTo(0, 0)")
    page.route("**/api/seasons", lambda route: route.fulfill(json=renamed_seasons(stack)))
    page.clock.fast_forward(5000)
    expect(page.locator("option:checked")).to_have_text("FIRST SEASON")
    assert page.evaluate("scrollY") == 0
    page.unroute("**/api/seasons")
    page.get_by_role("link", name="Previous").click()
    expect(page.get_by_text("Showing 1 to 50 of 73 players")).to_be_visible()
    page.get_by_role("link", name="Next").click()
    expect(page.get_by_text("Showing 51 to 73 of 73 players")).to_be_visible()

    for path, cells in (("highscores?game=reversi", 27), ("matches?season=2", 10)):
        page.goto(f"{stack.url}/{path}")
        expect(page.locator("td:visible")).to_have_count(cells)
        expect(page.get_by_role("link", name=re.compile("group_0[78]$"))).to_have_count(2)
        is_cut = "(all) => all.some((one) => one.scrollWidth > one.clientWidth)"
        assert not page.locator("html, .scrolls, .name").evaluate_all(is_cut), path


def renamed_seasons(stack):
    """Return an answer by which a test can see that the page has been drawn again."""
    seasons = stack.get("/api/seasons")["seasons"]
    return {"seasons": [season | {"name": season["name"].upper()} for season in seasons]}
