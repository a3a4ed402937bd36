"""Tests the board of each game, while bots play and a browser and an event stream watch."""

import asyncio
import threading

import pytest
from playwright.sync_api import expect

from api_service.http.pages import WEB
from bots.client import BotOptions
from games.registry import GAMES
from tests.support.tournaments import BackgroundBots
from tests.web.watching import events_of, running

SHORT = {
    "catan": {"max_turns": 30},
    "hexchess": {"move_limit": 30},
    "okey": {"move_limit": 12, "line_gap_ms": 1},
    "roborally": {"max_turns": 3},
}
HIDDEN_KEYS = {
    "catan": {"hand", "cards", "bank", "deck"},
    "okey": {"racks", "main_stack"},
    "roborally": {"hand"},
}
TOLD = {
    "catan": "builds a settlement",
    "hexchess": " from ",
    "okey": "discards",
    "roborally": "Phase 1.",
}


@pytest.fixture
def go_ahead(monkeypatch):
    """Give an event. No bot moves until it is set."""
    event = threading.Event()

    async def think(options):
        await asyncio.to_thread(event.wait)

    monkeypatch.setattr(BotOptions, "think", think)
    yield event
    event.set()


def keys_in(value):
    if isinstance(value, dict):
        return set(value) | keys_in(list(value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


def test_every_game_has_a_board_and_says_whether_it_hides_anything():
    assert set(GAMES) <= {path.stem for path in (WEB / "boards").iterdir()}
    assert {game for game, rules in GAMES.items() if rules.hides_information} == set(HIDDEN_KEYS)


@pytest.mark.parametrize("game", GAMES)
def test_a_game_is_drawn_live_with_nothing_hidden_and_then_replayed_in_full(
    game, serve, cleanup, page, go_ahead
):
    stack, seats = serve(**SHORT), min(4, GAMES[game].seats[-1])
    cleanup(BackgroundBots(stack, game, seats, wait=False, matches=1))
    (match,) = running(stack)
    page.goto(f"{stack.url}/matches/{match}")
    expect(page.locator(".badge")).to_have_text("live")
    expect(page.locator(".seats .active").first).to_be_visible()
    expect(page.locator(".seats li")).to_have_count(seats)
    with events_of(stack, match) as events:
        public = [stack.get(f"/api/matches/{match}"), next(events)[1]]
        go_ahead.set()
        *positions, (_, ending) = events
    hidden = HIDDEN_KEYS.get(game, set())
    assert not hidden & keys_in([public, [data for _, data in positions]])
    assert hidden <= keys_in(ending["view"])

    replay, view = stack.get(f"/api/matches/{match}/replay"), {}
    for frame in replay["frames"]:
        view |= frame["changes"]
    assert (replay["stopped"], view) == (None, ending["view"])

    slider, picture = page.get_by_role("slider"), page.locator(".picture")
    expect(slider).to_be_visible()
    at_the_end = picture.inner_html()
    page.keyboard.press("Home")
    assert picture.inner_html() != at_the_end
    told = slider.evaluate("""slider => {
        let told = "";
        for (let step = 0; step <= slider.max; step++) {
            slider.value = step;
            slider.dispatchEvent(new Event("input"));
            told += document.querySelector(".match").textContent;
        }
        return told;
    }""")
    assert TOLD.get(game, " plays ") in told
    assert not any(slip in told for slip in ("undefined", "null", "NaN", "[object"))
