"""A team opens /team with its token, and debugs its client there."""

import re
import secrets
from pathlib import Path

from playwright.sync_api import expect

from tests.hanze.dialogue import pair
from tests.support.tournaments import Admin
from tests.support.waiting import until
from tests.teams.steps import QUICK, add_teams, logged_in
from tests.web.test_tournament_day import sign_in as sign_in_as_admin

MARKUP = "<img src=x onerror=alert(1)>"


def sign_in(page, token):
    page.get_by_label("Team token").fill(token)
    page.keyboard.press("Enter")


def press(page, name):
    page.get_by_role("button", name=name).click()


def download(page, button):
    with page.expect_download() as started:
        press(page, button)
    return Path(started.value.path()).read_text(encoding="utf-8")


def test_a_team_signs_in_and_sees_its_lines_and_only_the_admin_sees_its_address(serve, page):
    stack = serve(**QUICK)
    team, rival = add_teams(stack, "teamB", "teamC")
    requests = []
    page.on("request", lambda sent: requests.append(f"{sent.url} {sent.headers}"))
    page.goto(stack.url)
    page.get_by_role("link", name="Team", exact=True).click()
    sign_in(page, team.login)
    expect(page.get_by_role("alert")).to_contain_text("That is a login, which your client uses")
    sign_in(page, "0" * 40)
    expect(page.get_by_role("alert")).to_contain_text("That is not a team's token.")
    sign_in(page, f"{team.token[:20]} {team.token[20:]}".upper())
    expect(page.get_by_text("There are no lines yet.")).to_be_visible()

    client = logged_in(stack, "hanze", team.login)
    assert client.ask(f"{MARKUP}\u200b").startswith("ERR")
    pair(client, logged_in(stack, "hanze", rival.login))
    client.send("move 9")
    (match,) = stack.recorded(1)
    expect(page.locator(".refused .text")).to_have_text([f"{MARKUP}U+200B", "move 9"])
    expect(page.locator(".reason").first).to_have_text(
        "Refused: there is no such command; see: help"
    )
    expect(page.locator(".traffic .client .text").first).to_have_text("login teamB_***")
    expect(page.locator(".traffic .server .text").first).to_have_text("OK")
    expect(page.locator(".team-matches li")).to_contain_text(
        "Tic-tac-toe against teamCteamC won (illegal move, unrated)"
    )

    page.get_by_role("link", name="Lines", exact=True).click()
    expect(page.locator(".refused .text")).to_have_text(["move 9"])
    expect(page.locator(".traffic .text").last).to_contain_text("SVR GAME LOSS")
    text = download(page, "Download")
    assert re.search(r"→ move 9\n[\d:.]+ # Refused: ", text) and "login" not in text
    page.context.grant_permissions(["clipboard-read"])
    press(page, "Copy")
    expect(page.locator(".outcome")).to_contain_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == text
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    page.get_by_role("link", name="Replay").click()
    expect(page.locator(".match .status")).to_be_visible()
    expect(page.get_by_text("Who played")).to_have_count(0)
    assert team.key not in str(requests)
    assert all(re.match(r"\S+/api/team\S* .*Bearer", one) for one in requests if team.token in one)
    page.go_back()
    press(page, "Sign out")
    expect(page.get_by_label("Team token")).to_be_visible()
    assert page.evaluate("sessionStorage.length + localStorage.length") == 0
    sign_in(page, rival.token)
    expect(page.get_by_text("None of these lines was refused.")).to_be_visible()
    Admin(stack).do("/api/admin/teams/teamC/reset")
    expect(page.get_by_role("alert")).to_contain_text("Your team has been reset or removed.")

    sign_in_as_admin(page, stack)
    page.goto(f"{stack.url}/matches/{match['id']}")
    expect(page.locator(".addresses td")).to_have_text(["teamB", "127.0.0.1", "teamC", "127.0.0.1"])


def test_new_lines_move_nothing_while_a_student_reads_and_deleted_lines_are_named(serve, page):
    stack = serve(teams={"traffic_mb": 0.02}, **QUICK)
    (team,) = add_teams(stack, "teamB")
    client = logged_in(stack, "hanze", team.login)

    def chatter(times):
        for _ in range(times):
            assert client.ask("get gamelist") == "OK"
            client.skip_to("SVR GAMELIST")

    client.ask("first")
    chatter(200)
    until(lambda: len(team.lines(stack)) == 604)
    page.goto(f"{stack.url}/team")
    sign_in(page, team.token)
    rows, marked = page.locator(".traffic .text"), page.locator(".traffic [aria-current]")
    expect(rows).to_have_count(300)
    expect(rows.last).to_be_in_viewport()

    page.locator(".traffic").hover()
    page.mouse.wheel(0, -600)
    expect(page.get_by_role("button", name="Follow the newest")).to_be_enabled()
    read = page.locator('.traffic [data-key="580"]')
    place = read.bounding_box()
    client.ask("second")
    expect(page.locator(".refused-count")).to_have_text("2 refused lines")
    expect(page.get_by_role("button", name="2 later lines")).to_be_attached()
    assert read.bounding_box() == place

    for text in ("first", "second"):
        press(page, "Next refused line")
        expect(marked.locator(".text")).to_have_text(text)
        expect(marked).to_be_in_viewport()
    press(page, "454 earlier lines")
    expect(page.locator('.traffic [data-key="454"]')).to_be_in_viewport()
    expect(rows).to_have_count(300)
    press(page, "Follow the newest")
    client.ask("third")
    expect(page.locator(".refused", has_text="third")).to_be_in_viewport()
    expect(page.locator(".kept")).not_to_contain_text("no longer kept")

    cursor = team.get(stack, "/traffic")["cursor"]

    def has_gap():
        client.ask(secrets.token_hex(1000))
        return team.get(stack, "/traffic", after=cursor)["has_gap"]

    until(has_gap)
    assert not team.get(stack, "/traffic", after="0-0.0")["has_gap"]
    expect(page.locator(".kept")).to_contain_text("are no longer kept, to make room for new ones.")
    page.goto(f"{stack.url}/team?match=1")
    expect(page.get_by_text("The lines of this match are no longer kept.")).to_be_visible()
