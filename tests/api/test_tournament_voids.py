"""These tests check what voiding a match does to its tournament, on both databases."""

from api_service.storage import voiding
from api_service.storage.database import open_database
from shared.tournaments.records import Tournament
from tests.cli.test_results import parlour
from tests.support.scripted_tournaments import Cup
from tests.support.tournaments import pairings, stored
from tests.support.waiting import until

NAMES = ["cheat", "ann", "bob"]


def test_a_result_leaves_and_returns_while_the_tournament_runs_and_after_it_has_moved_to_sql(
    serve, database_url
):
    cup = Cup(serve(forgetful=True, database_url=database_url), NAMES)
    stack, admin = cup.stack, cup.admin
    first = cup.win_next(NAMES)
    stack.recorded(1)
    cup.tournament.once(lambda now: now["progress"]["done"] == 1)
    before, path = cup.points(), f"/api/admin/matches/{first}"
    assert sorted(before.values()) == [-1, 0, 1]

    def marks():
        rows = [row for row in cup.sheet("matches") if row["match"] == str(first)]
        return {(row["status"], row["voided"], bool(row["result"])) for row in rows}

    planned = admin.do(f"{path}/void?standings=true&dry_run=true")
    assert (planned["changed"], planned["tournaments"][0]["name"]) == (1, "Cup")
    assert marks() == {("played", "no", True)}
    admin.do(f"{path}/void")
    assert marks() == {("played", "yes", True)} and cup.points() == before
    for _ in range(2):
        assert admin.do(f"{path}/void?standings=true")["tournaments"][0]["removed"] == 1
        assert marks() == {("void", "yes", False)} and set(cup.points().values()) == {0}
    admin.do(f"{path}/unvoid")
    assert marks() == {("played", "no", True)} and cup.points() == before

    cup.win_next(NAMES)
    cup.win_next(NAMES)
    stack.recorded(3)
    until(lambda: not stored(stack, "hanze", "tournaments", Tournament))
    honest = cup.now()
    assert admin.do("/api/admin/players/void?dry_run=true", player="cheat")["changed"] == 2
    assert cup.now() == honest
    admin.do("/api/admin/players/void?standings=true", player="cheat")
    assert cup.points() == {"ann": 1, "cheat": 0, "bob": -1}
    assert stack.get("/api/tournaments")["tournaments"][0]["winners"] == ["ann"]
    assert cup.now()["standings"][1]["notes"] == ["1 bye", "2 voided matches that do not count"]
    admin.do("/api/admin/players/unvoid?standings=true", player="cheat")
    assert cup.now() == honest and stack.get("/api/matches", voided=True)["total"] == 0

    admin.do("/api/admin/realms/hanze/kick", player="bob")
    admin.do("/api/admin/players/erase", player="bob")
    assert sum(one["voided"] for one in pairings(cup.now())) == 2
    assert list(cup.points().values()) == [2, 0, -2]


def test_a_correction_reaches_the_lobby_after_the_api_has_crashed_and_pairs_the_next_swiss_round(
    serve,
):
    names = ["ann", "bob", "cy", "di"]
    cup = Cup(serve(), names, format="swiss", rounds=2)
    cup.tournament.once(lambda now: len(now["live_matches"]) == 2)
    cup.tournament.steer("pause")
    match = cup.win_next(names)
    cup.stack.recorded(1)
    engine = open_database(cup.stack.settings)
    voiding.set_match(engine, match, voided=True, standings=True)  # No lobby is told.
    engine.dispose()
    cup.tournament.once(lambda now: any(row["removed"] for row in now["standings"]))
    cup.win_next(names)
    second = cup.tournament.once(lambda now: now["progress"]["round"] == 2)["rounds"][1]
    points = cup.points()
    assert sorted(points.values()) == [-1, 0, 0, 1]
    gaps = [[points[seat["player"]] for seat in one["players"]] for one in second["pairings"]]
    assert [abs(one - other) for one, other in gaps] == [1, 1]


def test_a_knockout_keeps_a_voided_result_and_the_commands_say_what_they_did(serve):
    cup = Cup(serve(), NAMES[:2], format="knockout")
    match, settings = cup.win_next(NAMES), cup.stack.settings
    cup.stack.recorded(1)
    cup.tournament.finished()
    assert parlour(settings, "void", "player", "ann", "--dry-run").startswith("Would void 1 of 1")
    said = parlour(settings, "void", "match", match, "--standings")
    assert "Voided 1 of 1" in said and "is a knockout, so its results stay as they are." in said
    over = cup.now()
    assert over["winners"] == ["cheat"] and cup.points() == {"cheat": 1, "ann": -1}
    assert pairings(over)[0]["note"] == "voided, but still counts here"
    said = parlour(settings, "erase", "nobody", "--yes")
    assert said.startswith("Nobody called 'nobody' has a stored match; check the spelling.")
