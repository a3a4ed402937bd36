import math

from lobby_service.gate import Gate
from tests.roborally.dialogue import NOT_ALLOWED, gather, news, registered
from tests.support.tournaments import Admin, BackgroundBots, pairings


def test_bots_that_only_register_finish_a_tournament(serve, cleanup):
    admin = Admin(serve())
    cleanup(BackgroundBots(admin.stack, "roborally", 5))
    final = admin.start("roborally", rounds=2, move_limit=2).finished()
    assert (final["scenario"], final["table_size"]) == ("First Steps", 4)
    assert [len(one["players"]) for one in pairings(final)] == [3, 2, 3, 2]
    for match in admin.stack.recorded(4):
        (pairing,) = (one for one in pairings(final) if one["match"] == match["id"])
        placed = [[(s["player"], s["rank"]) for s in one["players"]] for one in (match, pairing)]
        assert placed[0] == placed[1]


def test_players_leave_their_own_game_for_one_with_the_tournaments_clock(admin):
    ann, bob = registered(admin.stack, "ann", "bob")
    gather([ann])
    tournament = admin.start("roborally", paused=True, turn_seconds=45, scenario="Smelter")
    assert ann.ask("START_GAME") == NOT_ALLOWED
    news(bob)
    bob.send("JOIN_GAME | g")
    assert news(bob) == []
    tournament.steer("resume")
    ann.skip_to("PLAYER_LEFT | ann")
    for client in (ann, bob):
        client.skip_to("GAME_STARTED | Round 1 table 1")
        client.skip_to("GAME_STATUS | Smelter")
    ann.send("GET_TIMEOUTS")
    assert ann.skip_to("TIMEOUTS").count("=45000") == 5


def test_a_join_that_was_put_off_is_answered_when_the_tournament_is_over(admin):
    ann, _ = registered(admin.stack, "ann", "bob")
    tournament = admin.start("roborally", paused=True)
    ann.send("JOIN_GAME | nowhere")
    assert news(ann) == []
    tournament.steer("cancel")
    ann.expect("GAME_NOT_FOUND | nowhere")


def test_a_wish_that_was_put_off_is_dropped_once_a_later_one_is_granted(admin, monkeypatch):
    ann, _ = registered(admin.stack, "ann", "bob")
    tournament = admin.start("roborally", paused=True)
    ann.send("CREATE_GAME | First Steps | earlier | 1")
    assert news(ann) == []
    # This acts like a single batch, during which the gate's timer does not run.
    with monkeypatch.context() as one_batch:
        one_batch.setattr(Gate, "tick", lambda *_: math.inf)
        tournament.steer("cancel")
        gather([ann], game="later")
    other = admin.start("roborally", players=["cas", "dex"], paused=True)
    other.steer("cancel")
    ann.send("LIST_GAMES")
    assert ann.skip_to("GAMES") == "GAMES | later"


def test_a_scenario_must_exist_and_have_room(serve):
    admin = Admin(serve())
    for terms in ({"scenario": "Nowhere"}, {"scenario": "Smelter", "table_size": 5}):
        status, detail = admin.refusal("/api/tournaments", game="roborally", **terms)
        assert status == 422 and "Grand Assembly" in detail
