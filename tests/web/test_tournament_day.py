import pytest
from playwright.sync_api import expect

from shared._admin.admin_token import find_admin_token
from tests.hanze.dialogue import EARLIER, in_match, logged_in
from tests.support.tournaments import Admin
from tests.support.waiting import until

NAME = "<i>Cup</i>"


@pytest.fixture
def stack(serve):
    return serve(hanze=EARLIER)


def sign_in(page, stack, token=None):
    page.goto(f"{stack.url}/admin")
    page.get_by_label("Admin token").fill(token or find_admin_token(stack.settings))
    page.keyboard.press("Enter")


def confirm(page, label):
    page.get_by_role("dialog").get_by_role("button", name=label, exact=True).click()


def test_a_teacher_starts_a_tournament_and_follows_it_on_the_projector(stack, page):
    sign_in(page, stack, "wröng€")
    expect(page.get_by_role("alert")).to_have_text("That is not the admin token.")
    sign_in(page, stack)
    start = page.get_by_role("button", name="Start tournament")
    start.click()
    expect(page.locator(".outcome.failed")).to_contain_text("players")

    bots = page.locator("form", has=page.get_by_role("button", name="Add bots"))
    bots.get_by_label("Game").select_option("Reversi")
    bots.get_by_label("Seconds before a move").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Kick")).to_have_count(4)
    form = page.locator("form", has=start)
    form.get_by_label("Game").select_option("Reversi")
    form.get_by_label("Name", exact=True).fill(NAME)
    form.get_by_label("Seconds between rounds").fill("0")
    form.get_by_text("More options").click()
    form.get_by_label("Start paused").check()
    start.click()
    projector = page.get_by_role("link", name="Open the projector view").get_attribute("href")
    page.get_by_role("button", name="Resume").click()
    expect(page.locator(".outcome")).to_contain_text("You resumed ")

    page.goto(stack.url + projector)
    expect(page.get_by_role("heading", level=1)).to_have_text(NAME)
    expect(page.get_by_text("6 of 6 matches")).to_be_visible()
    expect(page.locator(".cross :is(.won, .drawn, .lost)")).to_have_count(12)
    page.get_by_role("link", name="Leave").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Standings").click()
    assert len(download.value.path().read_text("utf-8-sig").splitlines()) == 5


def test_the_projector_shows_a_bracket_and_more_boards_than_a_browser_has_connections(stack, page):
    for number in range(15):
        logged_in(stack, f"player{number}")
    tournament = Admin(stack).start("reversi", format="knockout", turn_seconds=120)
    page.goto(f"{stack.url}/tournaments/{tournament.id}")
    expect(page.locator(".tile .piece")).to_have_count(7 * 4)
    page.get_by_role("link", name="Projector view").click()
    expect(page.locator(".projector .tile")).to_have_count(6)
    expect(page.locator(".bracket h3")).to_have_text(
        ["Round 1", "Quarter-finals", "Semi-finals", "Final"]
    )
    expect(page.locator(".pairing.playing")).to_have_count(7)
    assert page.evaluate("document.documentElement.scrollHeight") == page.viewport_size["height"]
    tournament.steer("cancel")
    expect(page.locator(".tile.over")).to_have_count(6)


def test_the_admin_aborts_a_match_kicks_a_player_and_changes_settings(stack, page):
    alice, bob = in_match(stack)
    sign_in(page, stack)
    page.get_by_role("button", name="Abort").click()
    confirm(page, "Abort the match")
    stack.recorded(1, "aborted")
    page.get_by_role("row", name="bob Hanze").get_by_role("button", name="Kick").click()
    confirm(page, "Disconnect")
    assert b"SVR GAME DRAW" in bob.rest()

    hanze = page.get_by_role("region", name="Hanze")
    hanze.get_by_label("Chat").uncheck()
    hanze.get_by_label("Seconds per turn").fill("2.5")
    hanze.get_by_role("button", name="Save").click()
    expect(page.locator(".outcome")).to_have_text("Hanze: saved.")
    alice.send('message "hello"')
    assert alice.skip_to(("OK", "ERR")).startswith("ERR")

    def settings():
        states = Admin(stack).do("/api/admin/settings", "GET")
        return next(state for state in states if state["realm"] == "hanze")

    assert (settings()["turn_seconds"], settings()["changed"]) == (2.5, ["chat", "turn_seconds"])
    hanze.get_by_role("button", name="Reset").click()
    until(lambda: not settings()["changed"])
    expect(hanze.get_by_label("Chat")).to_be_checked()
