"""Each control of the admin page does what it says, and a harmful one asks first."""

import contextlib
import re

import pytest
from playwright.sync_api import expect

from parlour.services import SERVICES
from tests.hanze.dialogue import logged_in
from tests.support.scripted_tournaments import Cup
from tests.support.stacks import ThreadStack
from tests.support.tournaments import Admin
from tests.support.waiting import until
from tests.web.test_tournament_day import confirm, sign_in


@pytest.fixture
def stack(serve):
    return serve()


def button(where, name):
    return where.get_by_role("button", name=name, exact=True)


def outcome(page):
    return expect(page.locator(".outcome"))


def test_a_tournament_has_its_own_clock_and_the_settings_say_so(stack, page):
    cup = Cup(stack, ["ann", "bob"], paused=True, turn_seconds=10)
    cup.admin.do("/api/admin/realms/hanze/settings", "PATCH", turn_seconds=20)
    sign_in(page, stack)
    own, hanze = (page.get_by_role("region", name=name) for name in ("Cup", "Hanze"))
    expect(own.get_by_label("Seconds per turn")).to_have_value("10")
    button(hanze, "Save").click()
    outcome(page).to_have_text("Hanze: you have changed nothing.")
    cup.admin.do("/api/admin/realms/hanze/settings", "PATCH", turn_seconds=30)
    expect(hanze.get_by_label("Seconds per turn")).to_have_value("30")
    hanze.get_by_label("Seconds per turn").fill("0")
    button(hanze, "Save").click()
    outcome(page).to_have_text("“Seconds per turn” must be greater than 0.")
    hanze.get_by_label("Seconds per turn").fill("20")
    button(hanze, "Save").click()
    outcome(page).to_contain_text("Hanze: saved. Cup keeps its own 10 s a turn.")

    own.get_by_label("Seconds per turn").fill("60")
    button(own, "Change clock").click()
    outcome(page).to_have_text("The next matches of Cup have 60 s a turn.")
    button(own, "Resume").click()
    button(own, "Pause").dblclick(delay=150)
    outcome(page).to_have_text("You paused Cup.")
    label = page.locator(".outcome").evaluate("one => getComputedStyle(one, '::before').content")
    assert re.fullmatch(r'"At \d\d:\d\d:\d\d: "', label)
    assert cup.now()["paused_by"] == "admin"
    cup.tournament.steer("resume")
    cup.next_match()
    cup.admin.do(cup.path, "PATCH", turn_seconds=5)
    page.goto(cup.page_url)
    expect(page.locator("header .figures")).to_contain_text("5 s a turn (earlier 60 s)")


def test_an_aborted_final_is_played_again_or_won_by_whom_the_teacher_chooses(stack, page):
    cup = Cup(stack, ["ann", "bob"], format="knockout")
    cup.next_match()
    sign_in(page, stack)
    button(page, "Abort").click()
    dialog = page.get_by_role("dialog")
    expect(button(dialog, "Abort the match")).to_be_disabled()
    expect(dialog).not_to_contain_text("nobody")
    dialog.get_by_label("Play it again").check()
    confirm(page, "Abort the match")
    outcome(page).to_have_text("The match is aborted, and will be played again.")
    match, _ = cup.next_match()
    button(page.locator(f'tr[data-key="{match}"]'), "Abort").click()
    dialog.get_by_label("bob wins the tournament, and ann is out").check()
    confirm(page, "Abort the match")
    outcome(page).to_have_text("The match is aborted, and bob advances.")
    page.goto(cup.page_url)
    expect(page.locator(".news")).to_have_text("bob wins by the admin's choice after an abort")


def test_voiding_asks_first_marks_the_match_and_can_recompute_the_standings(stack, page):
    cup = Cup(stack, ["cheat", "ann"])
    cup.win_next(["cheat", "ann"])
    stack.recorded(1)
    sign_in(page, stack)
    dialog = page.get_by_role("dialog")
    page.get_by_label("All matches of").fill("cheat")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("Void 1 match of cheat?")
    page.keyboard.press("Enter")
    expect(dialog).to_have_count(0)
    assert stack.get("/api/matches", voided=True)["total"] == 0

    button(page, "Void all").click()
    confirm(page, "Void")
    outcome(page).to_contain_text("The standings of Cup keep the points.")
    page.goto(cup.page_url)
    expect(page.locator(".pairing small")).to_have_text("Voided, but still counts here")
    expect(page.locator(".standings td b")).to_have_text(["1", "−1"])

    page.goto(f"{stack.url}/admin")
    page.get_by_label("All matches of").fill("cheat")
    button(page, "Void all").click()
    dialog.get_by_label("Also recompute the standings of Cup").check()
    confirm(page, "Void")
    outcome(page).to_contain_text("The standings of Cup leave out 1 match.")
    page.get_by_label("All matches of").fill("nobody")
    button(page, "Erase name").click()
    expect(dialog).to_contain_text("Nobody called nobody has a stored match")
    page.goto(cup.page_url)
    expect(page.locator(".pairing small")).to_have_text("Voided, and does not count")
    expect(page.locator(".standings td b")).to_have_text(["0", "0"])

    cup.clients["cheat"].close()
    until(lambda: cup.admin.send("/api/admin/players/erase", player="cheat").is_success)
    page.goto(f"{stack.url}/admin")
    expect(page.get_by_role("row").filter(has_text="(erased)")).to_contain_text("Void for good")
    expect(button(page, "Restore")).to_have_count(0)


def test_no_place_changes_hands_without_a_question_or_an_alert(stack, page):
    cup = Cup(stack, ["di", "ann", ".."], paused=True)
    sign_in(page, stack)
    form, dialog = page.locator('form[data-key="assignment"]'), page.get_by_role("dialog")

    def playing_as():
        return [entrant["playing_as"] for entrant in cup.now()["entrants"]]

    button(form, "Assign").click()
    expect(form.locator("select:invalid")).to_have_count(2)
    form.get_by_label("Connection").select_option("2 (ann)")
    form.get_by_label("Plays for").select_option("di")
    button(form, "Assign").click()
    expect(dialog).to_contain_text(
        "Connection 1 (di) plays for di, and will lose that place. ann will have no connection"
    )
    confirm(page, "Go back")
    assert playing_as() == [None] * 3

    cup.clients["ann"].close()
    cup.tournament.once(lambda now: now["not_connected"])
    logged_in(stack, "eve")
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("eve has taken the place of ann")
    button(alert, "Yes, it is ann").click()
    expect(alert).to_have_count(0)
    form.get_by_label("Connection").select_option("4 (eve)")
    button(form, "Assign").click()
    confirm(page, "Assign it")
    outcome(page).to_have_text("Connection 4 plays for di.")
    assert playing_as() == ["eve", None, None]

    button(page.get_by_role("row", name=".. present"), "Withdraw").click()
    expect(dialog).to_contain_text("They lose each remaining match by walkover.")
    confirm(page, "Withdraw")
    outcome(page).to_have_text(".. is withdrawn.")


def test_a_tournament_for_everyone_leaves_out_a_visitors_bot(stack, page):
    _clients = [logged_in(stack, name) for name in ("ann", "bob")]
    opponents = "/api/play/opponents?game=tictactoe"
    bot = stack.http.post(opponents).json()["name"]
    sign_in(page, stack)
    form = page.locator('form[data-key="new-tournament"]')
    form.get_by_label("Game").select_option("Reversi")
    button(form, "Start tournament").click()
    outcome(page).to_have_text(
        f"Started with 2 players and 10 s a turn. Left out: {bot} (a bot for one match)."
    )
    assert stack.http.post(opponents).status_code == 409


def test_the_page_lives_through_a_restart_and_a_new_token_and_so_do_its_bots(
    make_settings, cleanup, page
):
    settings = make_settings(admin_token="old")
    cleanup(ThreadStack(settings, services=[one for one in SERVICES if one not in ("api", "bots")]))

    def running(service, token="old"):
        changed = settings.model_copy(update={"admin_token": token})
        return contextlib.closing(ThreadStack(changed, services=[service]))

    notice, bots = page.locator("#connection"), page.locator(".card", has_text="Add bots")
    with running("api") as api:
        with running("bots"):
            Admin(api).do("/api/admin/bots", game="reversi", count=2, wait=True)
            Admin(api).start("reversi", paused=True)
        page.goto(f"{api.url}/admin")
        page.get_by_label("Admin token").fill("old")
    page.keyboard.press("Enter")
    expect(notice).to_contain_text("The server is not answering.")
    with running("api"):
        expect(bots).to_contain_text("Not connected: reversibot1 and reversibot2.")
        expect(notice).to_be_hidden()
    with running("api", "new"), running("bots"):
        expect(page.get_by_role("alert")).to_contain_text("The admin token has changed.")
        expect(notice).to_be_hidden()
        page.get_by_label("Admin token").fill("new")
        page.keyboard.press("Enter")
        expect(page.locator(".badge.present")).to_have_count(2)
        button(page, "Remove all").click()
        expect(page.get_by_role("dialog")).to_contain_text("A tournament will wait for reversibot1")
        page.get_by_label("Also withdraw them").check()
        confirm(page, "Remove")
        expect(page.locator(".badge.withdrawn")).to_have_count(2)
