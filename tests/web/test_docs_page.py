"""The form "Try it" on /docs can send the admin token."""

from playwright.sync_api import expect

from tests.hanze.dialogue import logged_in


def test_an_admin_route_is_tried_with_the_token_which_is_in_no_address(serve, page):
    stack = serve(admin_token="schlüssel")
    logged_in(stack, "<b>ann")
    urls = []
    page.on("request", lambda request: urls.append(request.url))
    page.goto(f"{stack.url}/docs")
    page.get_by_text("/api/admin/connections", exact=True).click()
    route = page.locator("details[open]")
    route.get_by_label("realm").fill("hanze")
    for token, answer in (
        ("", "401. Fill in the admin token."),
        ("wrong", "401. That is not the admin token."),
        ("schlüssel", "GET /api/admin/connections?realm=hanze was answered with 200."),
    ):
        route.get_by_label("Admin token").fill(token)
        page.keyboard.press("Enter")
        expect(route.get_by_role("status")).to_contain_text(answer)
    expect(route.locator("pre")).to_contain_text('"player": "<b>ann"')
    assert not any("schl" in url or "wrong" in url for url in urls)

    route.locator("summary").click()
    page.get_by_text("/api/players/{name}", exact=True).click()
    route.get_by_label("name").fill("..")
    page.keyboard.press("Enter")
    expect(route.get_by_role("status")).to_contain_text("Use /api/player for this name.")
