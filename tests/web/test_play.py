import re
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from tests.hanze.dialogue import EARLIER, YOUR_TURN, ended, logged_in, moved
from tests.support.stacks import run_bots

NAME = "<img src=x onerror=alert(1)>"
OVER = re.compile("You won|You lost|draw")


def ask_for(page, stack, name, game, opponent):
    page.goto(f"{stack.url}/play")
    page.get_by_label("Your name").fill(name)
    page.get_by_label("Game").select_option(label=game)
    page.get_by_label("Opponent").select_option(label=opponent)
    page.get_by_role("button", name="Play", exact=True).click()
    return page.locator(".turn .status")


def cell(page, number):
    return page.get_by_role("button", name=f"Cell {number}, playable")


def resign(page):
    page.get_by_role("button", name="Resign").click()
    page.get_by_role("dialog").get_by_role("button", name="Resign").click()


def play_to_the_end(page):
    """Play until the match is over, always in the first playable cell."""
    playable, over = (
        page.locator(".cells .open").first,
        page.locator(".turn .status", has_text=OVER),
    )
    while True:
        expect(playable.or_(over).first).to_be_visible()
        if over.count():
            return
        playable.click()


def test_a_person_beats_a_tcp_client_by_mouse_and_keyboard(serve, page):
    # No person could move within this clock.
    stack = serve(hanze=EARLIER | {"turn_seconds": 0.001})
    bot = logged_in(stack, NAME)
    status = ask_for(page, stack, "alice", "Tic-tac-toe", NAME)
    bot.expect(
        'SVR GAME CHALLENGE {CHALLENGER: "alice", CHALLENGENUMBER: "0", '
        'GAMETYPE: "Tic-tac-toe", TURNTIME: "300"}'
    )
    assert bot.ask("challenge accept 0") == "OK"
    bot.skip_to("SVR GAME MATCH")

    def answer(heard, reply):
        bot.expect(moved("alice", heard), YOUR_TURN)
        expect(status).to_have_text(f"{NAME} is thinking…")
        expect(page.locator(".cells .open")).to_have_count(0)
        assert bot.ask(f"move {reply}") == "OK"
        bot.expect(moved(NAME, reply))
        expect(cell(page, 8)).to_be_visible()

    expect(cell(page, 0)).to_be_focused()
    expect(page.get_by_role("timer")).to_have_text(re.compile("^[45]:"))
    page.keyboard.press("Enter")
    answer(0, 1)
    for key in ("ArrowLeft", "ArrowRight", "Enter", "ArrowDown", "Space"):  # Cell 1 is taken.
        page.keyboard.press(key)
    answer(4, 2)
    cell(page, 8).click()
    bot.expect(moved("alice", 8), ended("LOSS", 1, -1))

    expect(status).to_have_text("You won.")
    expect(page.locator(".stage .piece")).to_have_count(5)
    expect(page.locator(".wire .sent")).to_have_text(
        ["login alice", f'challenge "{NAME}" "Tic-tac-toe" 300', "move 0", "move 4", "move 8"]
    )
    expect(page.locator(".wire .got").last).to_have_text(ended("WIN", 1, -1))
    assert stack.recorded(1)[0]["players"][0]["verdict"] == "win"


def test_a_whole_game_of_reversi_against_a_tcp_bot_on_a_phone(serve, page):
    stack = serve()
    page.set_viewport_size({"width": 360, "height": 640})
    with ThreadPoolExecutor() as pool:
        playing = pool.submit(run_bots, stack.bot_options("reversi", 1, wait=True, matches=1), 60)
        ask_for(page, stack, "alice", "Reversi", "bot1")
        expect(page.locator(".cells")).to_be_in_viewport(ratio=1)
        play_to_the_end(page)
        playing.result()
    (match,) = stack.recorded(1)
    assert match["reason"] == "played_out"
    expect(page.locator(".seats .score")).to_have_text([str(p["score"]) for p in match["players"]])
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_level_is_played_twice_and_a_match_can_be_resigned(serve, page):
    stack = serve()
    status = ask_for(page, stack, "alice", "Tic-tac-toe", "Strong bot")
    play_to_the_end(page)
    expect(status).not_to_have_text("You won.")
    page.get_by_role("button", name="Play", exact=True).click()
    resign(page)
    expect(status).to_have_text("You lost (player forfeited match).")
    assert [match["reason"] for match in stack.recorded(2)] == ["forfeit", "played_out"]


def test_a_taken_name_a_challenge_and_a_lost_server_are_all_said(serve, page):
    stack = serve(hanze=EARLIER)
    bob = logged_in(stack, "bob")
    status = ask_for(page, stack, "Bob", "Reversi", "Whoever challenges me")
    expect(page.get_by_role("alert")).to_have_text("The server refused: duplicate name exists.")
    for name in ("carol", "alice"):
        expect(page.locator("[aria-busy]")).to_have_count(0)
        page.get_by_label("Your name").fill(name)
        page.keyboard.press("Enter")
        expect(status).to_contain_text(f"{name} is online")
    assert bob.ask('challenge "alice" "Tic-tac-toe"') == "OK"
    page.get_by_role("button", name="Accept").click()
    bob.skip_to(YOUR_TURN)
    bob.send("move 4")
    expect(page.get_by_role("button", name="Cell 4, bob")).to_be_visible()
    expect(status).to_have_text("Your move")
    # The API stops a moment after the gateway. The page must not get the result in that moment.
    page.route(re.compile("/api/matches"), lambda route: route.abort())
    stack.stop()
    expect(status).to_have_text("You are offline. Press Play to reconnect.")
    expect(page.get_by_label("Your name")).to_be_visible()


def test_a_client_that_only_subscribes_can_be_played_too(serve, page):
    stack = serve(hanze=EARLIER)
    bot = logged_in(stack, "bob")
    assert bot.ask("subscribe Reversi") == "OK"
    status = ask_for(page, stack, "alice", "Reversi", "Whoever subscribes")
    expect(status).to_have_text("bob is thinking…")
    bot.close()
    expect(status).to_have_text("You won (client disconnected).")


def test_the_admin_adds_bots_of_a_level_that_their_game_has(serve, page):
    stack = serve(admin_token="key")
    page.goto(f"{stack.url}/admin")
    page.get_by_label("Admin token").fill("key")
    page.keyboard.press("Enter")
    card = page.locator(".card", has=page.get_by_role("heading", name="Bots"))
    card.get_by_label("Level").select_option("strong")
    card.get_by_label("Game").select_option("okey")
    expect(card.get_by_label("Level").locator("option")).to_have_text(["random", "casual"])
    expect(card.get_by_label("Level")).to_have_value("casual")
    card.get_by_label("Level").select_option("random")
    with page.expect_response("**/api/admin/bots") as answer:
        card.get_by_role("button", name="Add bots").click()
    assert answer.value.ok and answer.value.request.post_data_json["profile"] == "random"
