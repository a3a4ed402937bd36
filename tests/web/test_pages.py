import contextlib
import re
from urllib.parse import quote

from playwright.sync_api import expect

from api_service.http.pages import PATHS
from api_service.http.watching import spectators
from parlour.services import SERVICES
from tests.hanze.dialogue import EARLIER, first_wins, in_match, logged_in, pair, play
from tests.support.stacks import ThreadStack
from tests.web.watching import running

NAME = "<img src=x onerror=alert(1)>"
CHAT = "<script>alert(1)</script><b>bold</b> &amp;"


def test_a_spectator_follows_a_match_into_its_replay_and_steps_through_it(serve, page):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    page.goto(stack.url)
    page.get_by_role("link", name="Open this Tic-tac-toe match").click()
    status, pieces = page.locator(".match .status"), page.locator(".stage .piece")
    expect(status).to_have_text("alice to move")
    play(alice, bob, [0])
    expect(status).to_have_text("bob to move")
    expect(pieces).to_have_count(1)
    play(bob, alice, [3, 1, 4, 2])
    expect(status).to_have_text("alice won")
    expect(pieces).to_have_count(5)

    page.get_by_role("button", name="Back").click()
    expect(pieces).to_have_count(4)
    expect(page.locator(".log .now")).to_have_text("bob plays 4.")
    for key, count in (("Home", 0), ("ArrowRight", 1), ("End", 5), ("ArrowLeft", 4)):
        page.keyboard.press(key)
        expect(pieces).to_have_count(count)
    page.get_by_role("slider").fill("2")
    expect(page).to_have_url(re.compile("#2$"))
    page.reload()
    expect(pieces).to_have_count(2)
    page.get_by_label("Speed").select_option("16")
    page.get_by_role("button", name="Play").click()
    expect(status).to_have_text("alice won")


def test_a_board_catches_up_after_the_api_was_away(make_settings, cleanup, page):
    settings = make_settings(hanze=EARLIER)
    stack = cleanup(ThreadStack(settings, services=[name for name in SERVICES if name != "api"]))
    alice, bob = in_match(stack)
    with contextlib.closing(ThreadStack(settings, services=["api"])) as api:
        page.goto(f"{api.url}/matches/{running(api)[0]}")
        expect(page.locator(".status")).to_have_text("alice to move")
    expect(page.get_by_text("The server is not answering")).to_be_visible()
    play(alice, bob, [0, 1, 2])
    cleanup(ThreadStack(settings, services=["api"]))
    expect(page.locator(".piece")).to_have_count(3)
    expect(page.get_by_text("The server is not answering")).to_be_hidden()


def test_names_chat_and_refused_lines_full_of_html_show_as_text(serve, page):
    stack = serve(hanze=EARLIER)
    eve, bob = logged_in(stack, NAME), logged_in(stack, "bob")
    first_wins(*pair(eve, bob))
    pair(eve, bob, "Reversi")
    eve.ask(f"get {CHAT}")
    eve.ask(f'message "{CHAT}"')
    (over,), (going,) = stack.recorded(1), running(stack)
    for path, texts in {
        "/": [NAME, CHAT],
        "/refusals": [NAME, CHAT],
        "/highscores": [NAME],
        "/matches": [f"{NAME} won"],
        f"/matches/{going}": [f"{NAME} to move"],
        f"/matches/{over['id']}": [f"{NAME} plays 2."],
        f"/player?name={quote(NAME)}": [NAME, "Rating after each match"],
    }.items():
        page.goto(stack.url + path)
        for text in texts:
            expect(page.get_by_text(text).first).to_be_visible()
        assert page.locator("main img, main script, main b:text('bold')").count() == 0


def test_every_page_opens_on_an_empty_server_and_fits_a_phone(serve, page):
    stack = serve()
    page.set_viewport_size({"width": 360, "height": 700})
    for path in (path for path in PATHS if "{" not in path):
        response = page.goto(stack.url + path)
        assert "default-src 'none'" in response.headers["content-security-policy"]
        expect(page.locator("main .card").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path


def test_what_does_not_exist_is_said_plainly(serve, page, monkeypatch):
    monkeypatch.setattr(spectators, "UNKNOWN_AFTER_S", 3600)  # The page must not wait for this.
    stack = serve()
    for path, words in {
        "matches/63": "There is no match 63",
        f"matches/{10**30}": f"There is no match {10**30}.",
        "matches/abc": "There is no match at this address.",
        "matches/-1": "There is no match at this address.",
        "tournaments/abc": "There is no tournament at this address.",
        "nowhere": "There is no page at this address.",
        "highscores?game=go": "Unknown game",
    }.items():
        page.goto(f"{stack.url}/{path}")
        expect(page.get_by_role("alert")).to_contain_text(words)
    assert stack.http.get("/matches/abc").json() == {"detail": "Not Found"}
    assert page.goto(f"{stack.url}/api/matches/63").json()["detail"].startswith("There is no match")


def test_the_api_page_lists_every_route_and_tries_one_out(serve, page):
    stack = serve()
    page.goto(f"{stack.url}/docs")
    routes = sum(map(len, stack.get("/openapi.json")["paths"].values()))
    expect(page.locator("summary .badge")).to_have_count(routes)
    page.get_by_text("/api/highscores", exact=True).click()
    page.locator("details[open]").get_by_label("game").fill("reversi")
    page.keyboard.press("Enter")
    expect(page).to_have_url(f"{stack.url}/api/highscores?game=reversi")
