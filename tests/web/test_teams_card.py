"""The admin adds teams and enters players from a class list, and looks after the teams."""

import csv

from playwright.sync_api import expect

from tests.hanze.dialogue import first_wins, in_match
from tests.teams.steps import QUICK, Team, logged_in
from tests.web.test_team_page import download
from tests.web.test_tournament_day import confirm, sign_in

WARNS = "!window.dispatchEvent(new Event('beforeunload', { cancelable: true }))"
CLASS_LIST = "Name;Vorname;Benutzername\nMüller;Alice;alice\nMeier;Bob;bob\n".encode("cp1252")


def card_named(page, title):
    return page.locator(".card", has=page.get_by_role("heading", name=title, exact=True))


def choose_file(card, content):
    file = {"name": "class.csv", "mimeType": "text/csv", "buffer": content}
    card.get_by_label("Or a class list's file").set_input_files(file)


def test_the_admin_adds_teams_from_a_file_saves_their_secrets_and_looks_after_them(serve, page):
    stack = serve(teams={"guests": "unrated"}, **QUICK)
    first_wins(*in_match(stack))
    stack.recorded(1)
    sign_in(page, stack)
    card, dialog = card_named(page, "Teams"), page.get_by_role("dialog")
    taken, outcome = card.locator(".taken"), page.locator(".outcome")
    choose_file(card, CLASS_LIST)
    expect(taken).to_contain_text("2 names from column 3 (“Benutzername”), because")
    card.get_by_label("Column with the names").select_option(index=0)
    expect(taken).to_have_text(
        "2 names from column 1 (“Name”), because you chose it: Müller, Meier."
    )
    card.get_by_label("Column with the names").select_option(index=2)
    card.get_by_role("button", name="Add teams").click()
    expect(dialog).to_contain_text("they have results: alice (1 match) and bob (1 match).")
    expect(dialog.get_by_role("button", name="Add 2 teams")).to_be_disabled()
    dialog.get_by_label("Keep those matches").check()
    confirm(page, "Add 2 teams")
    expect(outcome).to_have_text("Added 2 teams.")
    expect(card.locator(".guests")).to_contain_text("is unrated. Guests may play, but")

    assert page.evaluate(WARNS)
    sheet = download(page, "Sheet for a mail merge")
    assert sheet.startswith("\ufeffname,login,token,Name 2,Vorname")
    (_, (*alice, surname, _), _) = csv.reader(sheet.splitlines())
    alice = Team(*alice)
    assert (surname, alice.get(stack, "")["name"]) == ("Müller", "alice")
    expect(card.locator(".secrets li").first).to_have_text(
        f"Login {alice.login}Token {alice.token}"
    )
    slips = download(page, "Slips to print")
    assert alice.login in slips and f"{stack.url}/team" in slips
    assert not page.evaluate(WARNS)
    assert alice.key not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    card.get_by_role("button", name="Hide for good").click()
    confirm(page, "Hide for good")
    expect(card.locator(".secrets")).to_have_count(0)

    row = card.get_by_role("row", name="alice")
    row.get_by_role("button", name="Void earlier").click()
    confirm(page, "Void 1 match")
    expect(card.get_by_role("button", name="Void earlier")).to_have_count(0)
    assert stack.get("/api/matches", voided=True)["total"] == 1
    row.get_by_role("button", name="Reset").click()
    expect(dialog).to_contain_text("The old ones stop working at once.")
    confirm(page, "Reset")
    new_login = card.locator(".secrets code").first.inner_text()
    assert new_login != alice.login and page.evaluate(WARNS)
    logged_in(stack, "hanze", new_login)
    row.get_by_role("button", name="Remove").click()
    confirm(page, "Remove")
    expect(row).to_have_count(0)
    expect(card.locator(".secrets")).to_have_count(0)

    field = card.get_by_label("New teams")
    field.fill("fine\n<b>bad</b>")
    card.get_by_role("button", name="Add teams").click()
    expect(outcome).to_contain_text("No team was added. '<b>bad</b>'")
    field.fill("\n".join(["bob", *(f"team{number}" for number in range(999))]))
    card.get_by_role("button", name="Add teams").click()
    expect(dialog).to_contain_text("These are teams already, and stay as they are: bob.")
    confirm(page, "Add 999 teams")
    expect(card.get_by_text("Showing 10 of 1,000 teams")).to_be_visible()
    expect(field).to_have_value("")
    card.get_by_label("Find a team").fill("M998")
    expect(card.locator("tbody .name")).to_have_text(["team998"])
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_tournament_takes_no_heading_for_a_player_and_asks_when_it_is_unsure(serve, page):
    stack = serve()
    sign_in(page, stack)
    card = card_named(page, "Start a tournament")
    card.get_by_text("More options").click()
    card.get_by_label("Players, one a line").fill("Student\nann\nbob")
    expect(card.locator(".taken")).to_contain_text("2 names from column 1 (“Student”)")

    choose_file(card, b"Login,Nick\n#N/A,ann\nb2,bob\n")
    expect(card.get_by_role("alert")).to_contain_text("class.csv, line 2: a spreadsheet has")
    expect(card.get_by_label("Column with the names")).to_contain_text("2 (“Nick”): ann, bob")
    card.get_by_role("button", name="Remove the file").click()

    card.get_by_label("Players, one a line").fill("ann,a1\nbob,b2\ncy,c3")
    card.get_by_role("button", name="Start tournament").click()
    expect(page.locator(".outcome")).to_have_text("Choose the column that has the names first.")
    card.get_by_label("Column with the names").select_option(label="2: a1, b2, c3")
    card.get_by_label("Start paused").check()
    with page.expect_response("**/api/tournaments") as answer:
        card.get_by_role("button", name="Start tournament").click()
    assert answer.value.ok and answer.value.request.post_data_json["players"] == ["a1", "b2", "c3"]
