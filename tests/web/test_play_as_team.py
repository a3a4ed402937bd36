"""A person plays at /play under a team's login, whose key goes only to the WebSocket."""

from playwright.sync_api import expect

from tests.support.tournaments import Admin
from tests.teams.steps import add_teams, logged_in
from tests.web.test_play import ask_for, play_to_the_end, resign


def play_as(page, name):
    expect(page.locator("[aria-busy]")).to_have_count(0)
    page.get_by_label("Your name").fill(name)
    page.keyboard.press("Enter")


def test_a_team_plays_a_bot_across_a_reload_and_its_key_stays_on_the_wire(serve, page):
    stack = serve(teams={"guests": "refused"})
    (team,) = add_teams(stack, "teamB")
    sent = []
    page.on("request", lambda one: sent.append(f"{one.url} {one.headers} {one.post_data}"))
    page.on("websocket", lambda socket: sent.append(socket.url))
    page.on("dialog", lambda dialog: dialog.accept())
    status, alert = (
        ask_for(page, stack, "alice", "Tic-tac-toe", "Random bot"),
        page.get_by_role("alert"),
    )
    expect(alert).to_contain_text("Only teams may play on this server.")
    play_as(page, team.wrong_login)
    expect(alert).to_contain_text("That is not a team's login.")
    play_as(page, team.login.upper())
    expect(status).to_have_text("Your move")
    expect(page.get_by_role("timer")).not_to_be_empty()
    assert sorted(page.locator(".seats .name").all_inner_texts()) == ["randombot1", "teamB"]
    expect(page.get_by_label("Your name")).to_have_value("teamB")

    page.reload()
    play_to_the_end(page)
    expect(page.get_by_role("link", name="See the replay")).to_be_visible()
    page.get_by_role("button", name="Play", exact=True).click()
    resign(page)
    assert {seat["player"] for match in stack.recorded(2) for seat in match["players"]} == {
        "teamB",
        "randombot1",
        "casualbot1",
    }
    assert team.get(stack, "/matches")["total"] == 2

    logged_in(stack, "hanze", team.login)
    expect(alert).to_contain_text("Another client may have logged in as your team.")
    Admin(stack).do("/api/admin/teams/teamB/reset")
    play_as(page, "teamB")
    expect(alert).to_contain_text("Your team's login has been reset or removed.")
    outside_wire = """() => {
        document.querySelector(".wire").replaceChildren();
        return [document.documentElement.outerHTML, location.href, JSON.stringify(localStorage)];
    }"""
    everything = str([sent, page.evaluate(outside_wire), page.context.cookies()])
    assert team.key[:-1] not in everything.lower()


def test_a_guest_is_told_of_a_teams_name_and_keeps_a_name_that_is_like_a_login(serve, page):
    stack = serve(teams={"guests": "unrated"})
    (team,) = add_teams(stack, "teamB")
    logged_in(stack, "hanze", team.login)
    status = ask_for(page, stack, "Team B", "Reversi", "Whoever challenges me")
    expect(page.get_by_role("alert")).to_contain_text("or it is reserved for a team.")
    expect(page.get_by_text("A guest's matches change no rating.")).to_be_visible()
    play_as(page, "teamBlueberries1")
    expect(status).to_contain_text("teamBlueberries1 is online.")
    play_as(page, f"teamb-{team.key}")
    expect(status).to_contain_text("teamB is online.")
    play_as(page, "alice")
    expect(status).to_contain_text("alice is online.")
    assert team.key not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    page.reload()
    expect(page.get_by_label("Your name")).to_have_value("alice")
