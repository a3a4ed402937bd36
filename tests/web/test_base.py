"""Tests the shared parts in `api_service/web/_base/` on a small page that is built from them."""

import contextlib
from pathlib import Path

import pytest
from playwright.sync_api import expect

from parlour.services import SERVICES
from tests.hanze.dialogue import logged_in
from tests.support.stacks import ThreadStack

SAMPLE_PAGE = Path(__file__).with_name("sample-page.js")
HANZE_SETTINGS = "/api/admin/realms/hanze/settings"


def open_sample(page, stack):
    """Open the sample page, which is served in place of the home page."""
    page.route("**/static/pages/home.js", lambda route: route.fulfill(path=SAMPLE_PAGE))
    page.goto(stack.url)


def sign_in(page, token):
    page.get_by_label("Admin token").fill(token)
    page.keyboard.press("Enter")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def change_settings(stack, **changes):
    headers = {"Authorization": "Bearer key"}
    stack.http.patch(HANZE_SETTINGS, json=changes, headers=headers).raise_for_status()


@pytest.fixture
def stack(serve, page):
    stack = serve(admin_token="key")
    open_sample(page, stack)
    sign_in(page, "key")
    expect(page.get_by_role("heading", name="Sample")).to_be_visible()
    return stack


def test_a_field_follows_the_server_unless_the_user_has_edited_it(stack, page):
    seconds, outcome = page.get_by_label("Seconds per turn"), page.locator(".outcome")
    change_settings(stack, turn_seconds=33)
    expect(seconds).to_have_value("33")

    page.locator("summary").click()
    seconds.fill("4")
    change_settings(stack, turn_seconds=55, chat=False)
    expect(page.get_by_label("Chat")).not_to_be_checked()
    expect(page.get_by_text("Chat is off.")).to_be_visible()  # This card is new, above the form.
    expect(page.get_by_text("The help is open.")).to_be_visible()
    page.keyboard.type("4")
    with page.expect_request(f"**{HANZE_SETTINGS}") as sent:
        page.keyboard.press("Enter")
    assert sent.value.post_data_json == {"turn_seconds": 44}
    expect(outcome).to_have_text("The settings are saved.")
    change_settings(stack, turn_seconds=66)
    expect(seconds).to_have_value("66")

    seconds.fill("0")
    page.keyboard.press("Enter")
    expect(outcome).to_have_text("“Seconds per turn” must be greater than 0.")
    expect(seconds).to_have_value("0")


def test_a_double_click_or_a_second_enter_never_acts_twice_or_unasked(stack, page):
    done, dialog = page.locator(".done li"), page.get_by_role("dialog")
    button(page, "Pause").dblclick(delay=100)
    expect(button(page, "Resume")).to_be_visible()
    button(page, "Count").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")

    page.get_by_label("Whose").fill("Ann")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("Void the matches of Ann?")
    page.keyboard.press("Enter")
    expect(dialog).to_have_count(0)

    button(page, "Void").dblclick()
    expect(button(dialog, "Void them")).to_be_disabled()
    dialog.get_by_label("This season").check()
    dialog.get_by_label("Recount").check()
    button(dialog, "Void them").dblclick()
    expect(done).to_have_text(["pause", "count", "void Ann season true"])


def test_a_list_says_how_much_it_shows_and_gives_the_rest(stack, page):
    names = page.locator(".online li")
    expect(page.get_by_text("Nobody is online.")).to_be_visible()
    _clients = [logged_in(stack, name) for name in ("ann", "bob", "cy")]
    expect(page.get_by_text("Showing 2 of 3 players")).to_be_visible()
    expect(names).to_have_count(2)
    button(page, "Show more").click()
    expect(names).to_have_text(["ann", "bob", "cy"])
    expect(page.locator(".pager")).to_have_count(0)


def test_an_outage_comes_and_goes_and_a_changed_token_is_no_outage(make_settings, cleanup, page):
    settings = make_settings(admin_token="key")
    cleanup(ThreadStack(settings, services=[name for name in SERVICES if name != "api"]))
    notice, outcome = page.locator("#connection"), page.locator(".outcome")

    def api(token):
        changed = settings.model_copy(update={"admin_token": token})
        return contextlib.closing(ThreadStack(changed, services=["api"]))

    with api(settings.admin_token) as first:
        open_sample(page, first)
        sign_in(page, "wrong")
        expect(page.get_by_role("alert")).to_have_text("That is not the admin token.")
    sign_in(page, "key")
    expect(notice).to_have_text("The server is not answering. This page keeps trying.")
    with api(settings.admin_token):
        page.get_by_label("Seconds per turn").fill("7")
        expect(notice).to_be_hidden()
    button(page, "Save").click()
    expect(outcome).to_have_text("The server did not answer, so this may not be done.")
    expect(notice).to_be_visible()
    with api(settings.admin_token):
        expect(notice).to_be_hidden()
        expect(outcome).to_be_empty()
        expect(page.get_by_label("Seconds per turn")).to_have_value("7")
    with api(make_settings(admin_token="new").admin_token):
        expect(page.get_by_role("alert")).to_contain_text("The admin token has changed.")
        expect(notice).to_be_hidden()
        sign_in(page, "new")
        expect(button(page, "Save")).to_be_visible()
