"""Tests that replays, live boards and the home page say what happened, and hide nothing."""

import re

from playwright.sync_api import expect

from api_service.http.watching import spectators
from tests.hanze.dialogue import EARLIER, in_match, play
from tests.support.tournaments import BackgroundBots
from tests.web.watching import running

# After these Reversi moves, the first player has no legal move although the match is not over.
PASS_AFTER = [44, 45, 26, 52, 60, 59, 54, 61]


def test_a_replay_follows_its_address_and_has_a_line_for_a_pass_and_a_resignation(serve, page):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack, "Reversi")
    play(alice, bob, PASS_AFTER[:-1])
    assert bob.ask(f"move {PASS_AFTER[-1]}") == "OK"
    alice.send("forfeit")
    address = f"{stack.url}/matches/{stack.recorded(1)[0]['id']}"
    now, pieces = page.locator(".log .now p"), page.locator(".stage .piece")

    page.goto(f"{address}#1")
    expect(pieces).to_have_count(5)
    expect(page.locator(".score-label")).to_have_text("Discs")
    expect(page.locator(".score")).to_have_text(["4", "1"])
    page.goto(f"{address}#8")
    expect(now.last).to_have_text("alice has no legal move, so bob moves again.")
    page.go_back()
    expect(pieces).to_have_count(5)
    page.goto(f"{address}#999")
    expect(now).to_have_text(["alice resigns.", "Result: bob won (a player resigned)."])
    expect(page).to_have_url(f"{address}#9")


def test_a_replay_says_whose_time_ran_out(serve, page):
    stack = serve(hanze=EARLIER | {"turn_seconds": 0.05})
    _players = in_match(stack)
    page.goto(f"{stack.url}/matches/{stack.recorded(1)[0]['id']}")
    expect(page.locator(".log .now")).to_contain_text("alice did not move in time.")


def test_a_race_shows_the_order_of_arrival_and_a_long_log_says_how_much_it_shows(
    serve, cleanup, page
):
    stack = serve()
    # The cards are random, and a lucky race is too short to fill the log. So we take the longest.
    cleanup(BackgroundBots(stack, "roborally", 3, wait=False, matches=4, profile="casual"))
    match = max(
        stack.recorded(4),
        key=lambda one: len(stack.get(f"/api/matches/{one['id']}/replay")["frames"]),
    )
    page.goto(f"{stack.url}/matches/{match['id']}")
    places = ["1st", "2nd", "3rd"]
    expect(page.locator(".place")).to_have_text([places[p["rank"] - 1] for p in match["players"]])
    expect(page.locator(".score-label")).to_have_text("Checkpoints")
    (winner,) = (seat for seat in match["players"] if seat["rank"] == 1)
    expect(page.locator(".seats .win .details")).to_have_text("arrived 1st")

    expect(page.locator(".pager span")).to_have_text(re.compile(r"Showing 40 of \d+ entries"))
    while (more := page.get_by_role("button", name="Show more")).count():
        shown = page.locator(".log li").count()
        more.click()
        expect(page.locator(".log li")).not_to_have_count(shown)
    log = page.locator(".log")
    expect(log).to_contain_text(f"{winner['player']} is the 1st to reach the last checkpoint.")
    expect(log).to_contain_text(f"{winner['player']} has chosen a direction.")
    expect(log).to_contain_text("The match begins.")


def test_a_full_live_stream_is_not_called_a_dead_server(serve, page, monkeypatch):
    monkeypatch.setattr(spectators, "MAX_WATCHERS", 0)
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    page.goto(f"{stack.url}/matches/{running(stack)[0]}")
    expect(page.locator("#connection")).to_contain_text("Too many are watching")
    play(alice, bob, [4])
    monkeypatch.setattr(spectators, "MAX_WATCHERS", 10)
    expect(page.locator(".piece")).to_have_count(1)
    expect(page.locator("#connection")).to_be_hidden()


def test_the_home_page_names_the_games_on_a_phone_and_says_what_it_leaves_out(serve, page):
    stack = serve(hanze=EARLIER | {"games": ["reversi"]})
    _tables = [in_match(stack, "Reversi", (f"a{n}", f"b{n}")) for n in range(7)]
    running(stack, 7)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(stack.url)
    hanze = page.get_by_role("row", name="Hanze")
    expect(hanze.get_by_role("cell", name="Reversi")).to_be_visible()
    expect(page.locator("pre")).to_contain_text("subscribe Reversi")
    expect(page.locator(".tile")).to_have_count(6)
    expect(page.get_by_text("Showing 6 of 7 running matches")).to_be_visible()
    assert page.locator(".scrolls").evaluate("table => table.scrollWidth <= table.clientWidth")
