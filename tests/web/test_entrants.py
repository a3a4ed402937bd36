from playwright.sync_api import expect

from tests.hanze.dialogue import greeted, logged_in
from tests.support.tournaments import Admin
from tests.web.test_tournament_day import confirm, sign_in

RETURNER = "<b>x1"


def test_the_admin_assigns_adds_withdraws_and_kicks_and_the_page_says_so(serve, page):
    stack = serve()
    gone = [logged_in(stack, name) for name in ("ann", "bob")]
    tournament = Admin(stack).start("reversi", paused=True)
    for client in gone:
        client.close()
    tournament.once(lambda now: len(now["not_connected"]) == 2)
    logged_in(stack, RETURNER)
    nameless = greeted(stack)
    sign_in(page, stack)

    page.get_by_role("row", name=RETURNER).get_by_role("button", name="Is bob").click()
    expect(page.get_by_role("row", name=f"bob present {RETURNER}")).to_contain_text("127.0.0.1")
    page.get_by_label("Latecomer").fill("eve")
    page.get_by_role("button", name="Add entrant").click()
    expect(page.get_by_role("row", name="eve away")).to_be_visible()
    page.get_by_role("row", name="ann away").get_by_role("button", name="Withdraw").click()
    confirm(page, "Withdraw")
    expect(page.get_by_role("button", name="Take back")).to_be_visible()
    page.get_by_role("row", name="Connection 4 (no name)").get_by_role("button").click()
    confirm(page, "Disconnect")
    assert nameless.rest() == b""

    page.goto(f"{stack.url}/tournaments/{tournament.id}")
    expect(page.locator(".remarks p")).to_have_text(
        ["Not connected: eve", "Withdrawn: ann", f"Under another name: bob as {RETURNER}"]
    )
