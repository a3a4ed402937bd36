"""Tests that /play shows the server's own clock and result, whatever happens to the match."""

import re

from playwright.sync_api import expect

from api_service.play import _player_connection
from parlour.services import SERVICES
from tests.hanze.dialogue import EARLIER, YOUR_TURN, ended, logged_in, moved
from tests.play.sockets import Browser
from tests.support.stacks import ThreadStack
from tests.web.test_play import ask_for, cell, resign
from tests.web.watching import running

ADMIN = {"Authorization": "Bearer key"}
CANCELLED = "SVR GAME CHALLENGE CANCELLED"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose_and_play(page, opponent):
    expect(page.locator("[aria-busy]")).to_have_count(0)
    page.get_by_label("Opponent").select_option(label=opponent)
    button(page, "Play").click()


def start_against_bob(page, stack, api=None):
    """Start Tic-tac-toe, in which the page moves first. Return bob and the page's status line."""
    bob = logged_in(stack, "bob")
    status = ask_for(page, api or stack, "alice", "Tic-tac-toe", "bob")
    bob.skip_to("SVR GAME CHALLENGE")
    assert bob.ask("challenge accept 0") == "OK"
    bob.skip_to("SVR GAME MATCH")
    expect(status).to_have_text("Your move")
    return bob, status


def exchange(page, bob, own, reply):
    cell(page, own).click()
    bob.expect(moved("alice", own), YOUR_TURN)
    assert bob.ask(f"move {reply}") == "OK"
    bob.expect(moved("bob", reply))


def test_the_clock_is_the_one_that_the_server_has_set_for_this_match(serve, page):
    stack = serve(hanze=EARLIER, admin_token="key")
    bob = logged_in(stack, "bob")
    status = ask_for(page, stack, "alice", "Tic-tac-toe", "bob")
    expect(status).to_have_text("Waiting for bob to accept…")
    expect(page.locator(".clock-hint")).to_have_text("Both sides have 300 s for each move.")
    choose_and_play(page, "Whoever subscribes")
    bob.skip_to(CANCELLED)
    expect(page.locator(".clock-hint")).to_have_text("Both sides have 120 s for each move.")

    stack.http.patch("/api/admin/realms/hanze/settings", json={"turn_seconds": 55}, headers=ADMIN)
    expect(page.locator(".clock-hint")).to_have_text("Both sides have 55 s for each move.")
    assert bob.ask("subscribe Tic-tac-toe") == "OK"
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"^0:[1-5]\d$"))
    resign(page)
    bob.skip_to("SVR GAME WIN")

    assert bob.ask("challenge alice Reversi") == "OK"
    expect(page.locator(".challenge")).to_contain_text("Reversi, with 55 s for each move.")


def test_a_challenge_can_be_withdrawn_and_one_whose_target_left_says_so(serve, page):
    stack = serve()
    bob = logged_in(stack, "bob")
    status = ask_for(page, stack, "alice", "Reversi", "bob")
    button(page, "Withdraw the challenge").click()
    bob.skip_to(CANCELLED)
    assert bob.ask("challenge accept 0") == "ERR invalid challenge"
    expect(status).to_have_text("alice is online. Waiting for a challenge…")

    choose_and_play(page, "Whoever subscribes")
    button(page, "Stop waiting").click()
    expect(status).to_have_text("alice is online. Waiting for a challenge…")
    assert bob.ask("subscribe Reversi") == "OK"

    choose_and_play(page, "bob")
    assert bob.line().startswith("SVR GAME CHALLENGE {")  # No match has begun.
    bob.close()
    expect(status).to_have_text("bob left without accepting your challenge.")


def test_a_match_goes_on_after_a_reload_and_its_result_stays_until_the_next_match(serve, page):
    stack = serve(hanze=EARLIER)
    page.on("dialog", lambda dialog: dialog.accept())
    bob, status = start_against_bob(page, stack)
    exchange(page, bob, 0, 3)
    page.reload()
    expect(page.locator(".stage .piece")).to_have_count(2)
    expect(page.get_by_role("timer")).to_have_text(re.compile("^[45]:"))
    cell(page, 1).click()
    bob.expect(moved("alice", 1), YOUR_TURN)

    page.goto(f"{stack.url}/static/logo.svg")  # bob moves while the page is away.
    assert bob.ask("move 4") == "OK"
    page.goto(f"{stack.url}/play")
    expect(cell(page, 2)).to_be_focused()
    page.keyboard.press("Enter")
    expect(status).to_have_text("You won.")
    page.keyboard.press("Enter")
    (match,) = stack.recorded(1)
    replay = page.get_by_role("link", name="See the replay")
    expect(replay).to_have_attribute("href", f"/matches/{match['id']}")
    expect(status).to_have_text("You won.")
    expect(page.locator(".wire .sent")).to_have_text(["move 2"])

    page.reload()
    expect(status).to_have_text("You won.")
    page.get_by_label("Game").select_option(label="Reversi")
    expect(page.locator(".stage .piece")).to_have_count(4)
    expect(status).to_have_text("Choose your match")
    expect(page.locator(".stage").get_by_role("img")).to_have_accessible_name("The board")
    expect(page.locator(".last-match")).to_have_text(
        "Your last match was Tic-tac-toe against bob. You won. See the replay"
    )


def test_the_page_survives_a_broken_socket_and_a_restart_of_the_api(make_settings, cleanup, page):
    settings = make_settings(hanze=EARLIER)
    stack = cleanup(ThreadStack(settings, services=[name for name in SERVICES if name != "api"]))
    api = cleanup(ThreadStack(settings, services=["api"]))
    page.add_init_script("""WebSocket = class extends WebSocket {
        constructor(address) { super(address); window.latestSocket = this; }
    }""")
    bob, status = start_against_bob(page, stack, api)
    exchange(page, bob, 0, 3)
    expect(cell(page, 1)).to_be_visible()
    page.evaluate("latestSocket.close(4000)")
    expect(page.locator(".wire .got", has_text="SVR GAME MATCH")).to_have_count(2)
    exchange(page, bob, 1, 4)

    api.stop()
    expect(status).to_have_text("You are offline. Press Play to reconnect.")
    expect(page.locator("#connection")).to_be_visible()
    cleanup(ThreadStack(settings, services=["api"]))
    expect(status).to_contain_text("The match was aborted")
    expect(page.locator("#connection")).to_be_hidden()
    expect(page.get_by_role("alert")).to_have_count(0)
    choose_and_play(page, "Whoever challenges me")
    expect(status).to_contain_text("alice is online")


def test_a_page_that_comes_back_too_late_says_that_the_match_is_lost(serve, page, monkeypatch):
    monkeypatch.setattr(_player_connection, "SEAT_KEPT_S", 0)
    stack = serve(hanze=EARLIER)
    page.on("dialog", lambda dialog: dialog.accept())
    bob, status = start_against_bob(page, stack)
    exchange(page, bob, 0, 3)
    page.goto(f"{stack.url}/static/logo.svg")
    bob.expect(ended("WIN", comment="Client disconnected"))
    page.goto(f"{stack.url}/play")
    expect(status).to_have_text("You lost, because you left the match.")
    expect(page.locator(".stage .piece")).to_have_count(2)
    expect(page.get_by_role("link", name="See the replay")).to_be_visible()


def test_an_aborted_match_is_no_draw(serve, page):
    stack = serve(hanze=EARLIER, admin_token="key")
    _bob, status = start_against_bob(page, stack)
    stack.http.post(f"/api/admin/matches/{running(stack)[0]}/abort", headers=ADMIN)
    expect(status).to_have_text("The match was aborted (by the admin). It does not count.")
    page.get_by_role("link", name="See the replay").click()
    expect(page.locator(".status")).to_have_text("Aborted (by the admin)")


def test_a_match_that_the_server_cut_off_is_no_win(serve, cleanup, page, monkeypatch):
    monkeypatch.setattr(_player_connection, "GOODBYE", b"")  # The gateway then blames the API.
    stack = serve(hanze=EARLIER)
    bob = cleanup(Browser(stack)).log_in("bob")
    assert bob.ask("subscribe Reversi") == "OK"
    status = ask_for(page, stack, "alice", "Reversi", "Whoever subscribes")
    expect(status).to_have_text("bob is thinking…")
    bob.close()
    expect(page.locator(".wire .got").last).to_contain_text("SVR GAME WIN")
    expect(status).to_have_text(
        "The match was aborted (the server closed a connection). It does not count."
    )


def test_a_refused_name_says_which_characters_are_not_allowed(serve, page):
    stack = serve()
    for name in ("ann: the first", '"ann"'):
        ask_for(page, stack, name, "Reversi", "Whoever challenges me")
        expect(page.get_by_role("alert")).to_have_text(
            'A name has at most 64 characters, and none of these: " \\ , : { } [ ]'
        )
