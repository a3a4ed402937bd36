"""A student finds on /refusals what the server made of their client."""

from playwright.sync_api import expect

from tests.classroom.steps import arrive
from tests.hanze.dialogue import EARLIER, greeted, in_match, logged_in
from tests.support.tournaments import Admin


def filter_by(page, text):
    page.get_by_label("Player").fill(text)
    page.keyboard.press("Enter")


def test_a_refused_login_is_found_beside_a_classmates_reconnect_loop(serve, page):
    stack = serve()
    greeted(stack).ask("login:Zelda")
    greeted(stack).ask("login Zel,da")
    logged_in(stack, "ZeldaBot").ask("dance")
    for number in range(60):
        looping = greeted(stack)
        looping.ask(f"login bot:{number}")
        looping.close()
    page.goto(f"{stack.url}/refusals")
    expect(page.get_by_text("Showing 1 to 50 of 51 lines")).to_be_visible()
    expect(page.get_by_text("The server has deleted 12 earlier lines")).to_be_visible()

    filter_by(page, "zEL")
    expect(page.locator("pre")).to_have_text(["dance", "login Zel,da", "login:Zelda"])
    expect(page.locator(".reason").nth(1)).to_contain_text("this name has ',' in it")
    page.get_by_role("link", name="ZeldaBot").click()
    expect(page.locator("pre")).to_have_text(["dance"])
    page.get_by_role("link", name="lines from before a login").click()
    expect(page.locator("pre")).to_have_count(50)
    filter_by(page, "nobody")
    expect(page.get_by_text("No line in the log fits this filter.")).to_be_visible()


def test_a_time_out_and_a_losing_move_lead_to_their_matches(serve, page):
    stack = serve(hanze=EARLIER)
    alice, _ = in_match(stack)
    alice.send("move 99")
    stack.recorded(1)
    Admin(stack).do("/api/admin/realms/hanze/settings", "PATCH", turn_seconds=0.2)
    in_match(stack, names=("slow", "quick"))
    late, illegal = stack.recorded(2)
    for name, match, reason in (
        ("slow", late, "your time of 0.2 s ran out, and you lost the match"),
        ("alice", illegal, "an illegal move loses the match"),
    ):
        page.goto(f"{stack.url}/refusals?player={name}")
        expect(page.locator(".reason")).to_contain_text(reason)
        link = page.get_by_role("link", name="match", exact=True)
        expect(link).to_have_attribute("href", f"/matches/{match['id']}")


def test_a_catan_entrant_under_a_new_name_reads_that_it_is_recognised(serve, page, monkeypatch):
    monkeypatch.setattr("lobby_service.tournaments.recognition._QUIET_PERIOD_S", 0.1)
    stack = serve()
    clients = {name: arrive(stack, "catan", name) for name in ("ann", "bob", "cas", "dex")}
    tournament = Admin(stack).start("catan", paused=True)
    for name in ("ann", "bob"):
        clients[name].close()
    tournament.once(lambda now: len(now["not_connected"]) == 2)
    arrive(stack, "catan", "bob_again")  # It could be either of the two, until ann is back.
    arrive(stack, "catan", "ann")
    page.goto(f"{stack.url}/refusals?player=bob_again")
    expect(page.locator(".reason")).to_contain_text(
        ["you are recognised, and play as entrant bob", "not recognised as an entrant so far"]
    )
    assert "bob_again" in [entrant["playing_as"] for entrant in tournament.now()["entrants"]]
