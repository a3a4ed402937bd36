import pytest
from playwright.sync_api import expect

from api_service.storage.database import open_database
from api_service.storage.recording import record
from shared._admin.admin_token import find_admin_token
from tests.api.results import played, replay

NAME = "<i>Ömer</i>"


@pytest.fixture
def stack(serve):
    stack = serve()
    pairs = [("ann", f"p{n:02}") for n in range(60)] + [(NAME, "ann"), ("reversibot1", NAME)]
    stack.matches = [played(*names, replay=replay(names)) for names in pairs]
    engine = open_database(stack.settings)
    record(engine, stack.matches)
    engine.dispose()
    return stack


def test_the_highscore_page_filters_marks_and_leads_to_a_players_opponents(stack, page):
    page.goto(f"{stack.url}/highscores?game=Reversi")
    rows = page.locator("tbody tr")
    expect(rows).to_have_count(50)
    expect(rows.first).to_contain_text("ann")
    expect(page.get_by_title("Provisional")).to_have_count(49)
    page.get_by_label("Around player").fill("P00")
    page.get_by_label("Without the server's bots").check()
    page.get_by_role("button", name="Show").click()
    expect(page.locator("mark")).to_have_text("p00")
    expect(page.locator(".pager")).to_contain_text("13 to 62 of 62")
    page.get_by_label("Played at least").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("main .notice")).to_contain_text("Nobody called 'P00' is in this list.")
    expect(rows).to_have_count(2)
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 3
    page.get_by_role("link", name=NAME).click()
    expect(page.locator("h3 + .scrolls tbody tr")).to_have_text(["ann100", "reversibot1001"])

    page.goto(f"{stack.url}/matches")
    page.get_by_role("link", name="Next").click()
    expect(rows).to_have_count(12)


def test_the_admin_voids_restores_erases_prunes_and_starts_a_season(stack, page):
    page.goto(f"{stack.url}/admin")
    page.get_by_label("Admin token").fill(find_admin_token(stack.settings))
    page.keyboard.press("Enter")
    expect(page.locator(".record")).to_contain_text("Free on disk")

    def press(button, outcome):
        page.get_by_role("button", name=button, exact=True).click()
        page.locator("dialog button.danger").click()
        expect(page.locator(".outcome")).to_contain_text(outcome)

    page.get_by_label("Match id or address").fill(f"{stack.url}/matches/{stack.matches[0].match}#3")
    press("Void match", "Voided 1 of 1 match. The highscores are up to date.")
    press("Restore", "Restored 1 of 1 match.")
    page.get_by_label("All matches of").fill(NAME)
    press("Void all", "Voided 2 of 2 matches.")
    press("Restore all", "Restored 2 of 2 matches.")
    press("Erase name", "Erased from 2 of 2 matches.")
    page.get_by_label("MB of replays to keep").fill("0")
    press("Prune", "Dropped 60 replays")
    page.get_by_label("Next season's name").fill("<b>Winter")
    press("Start season", "<b>Winter has started.")

    page.goto(f"{stack.url}/highscores?game=reversi")
    expect(page.get_by_text("No match of this game has counted in <b>Winter.")).to_be_visible()
    page.get_by_label("Season").select_option("First season")
    expect(page.locator(".pager")).to_contain_text("of 61")
    page.goto(f"{stack.url}/matches/{stack.matches[0].match}")
    expect(page.get_by_text("dropped to save space")).to_be_visible()
