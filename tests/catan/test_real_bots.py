"""Tests the behaviour that real bots depend on, and that older matches replay without it."""

import random

import pytest

from games.catan import actions as do
from games.catan import events
from games.catan.state import REVISION
from games.messages import Refused
from tests.catan.dialogue import get_ready, greeted, idle_until, started, summarise
from tests.catan.position import Position
from tests.support.waiting import until


def reasons(game):
    return [refused.reason for refused in game.heard(1, Refused)]


@pytest.mark.parametrize("revision", [1, REVISION])
@pytest.mark.parametrize("victims", [[], ["ADE"]], ids=["nobody", "no cards"])
@pytest.mark.parametrize("way", [do.MoveRobber, do.PlayKnight])
def test_a_thief_alone_hears_of_an_empty_haul_before_its_prompt(way, victims, revision):
    game = Position("move_robber" if way is do.MoveRobber else "roll", revision=revision)
    game[1].cards, game[2].settlements = {"knight": 1}, victims
    game.do(1, way("A", 2))
    haul = "Gained1 " if revision > 1 else ""
    assert game.last_events().endswith(f"RobberMoved1 {haul}Shown1 Accepted")
    assert game[1].hand == {} and not game.heard(2, events.Gained)


@pytest.mark.parametrize("seed", range(10))
def test_a_substituted_robber_robs_somebody_and_spares_the_thief(seed):
    game = Position("move_robber", [1], revision=REVISION)
    game[1].settlements, game[2].settlements, game[3].settlements = ["ABE"], ["DEI"], ["DHI"]
    game.give(2, ore=1)
    for _ in range(seed):
        game.chance.below(2)
    game.do(1, do.MoveRobber("G", 3))
    assert game.state.robber in "DI" and game[1].hand == {"ore": 1}
    assert reasons(game) == [
        "the robber must go to another land field, not to G, so the server chose for you"
    ]


def test_a_substituted_discard_victim_and_timed_out_move_are_each_noted():
    game = Position("discard", [1], turn_seconds=5, revision=REVISION)
    game[2].settlements = ["ADE"]
    game.give(1, ore=8)
    game.give(2, wool=1)
    game.do(1, do.Discard({"ore": 3}))
    assert reasons(game) == ["you must discard 4 cards, not 3, so the server chose for you"]
    game.do(1, do.MoveRobber("A", 3))
    assert reasons(game)[0].startswith("player 3 is no rival with a building at A")
    game.time_out()
    assert reasons(game)[0].startswith("your time to trade, build or end your turn ran out")


@pytest.mark.parametrize(("revision", "shown"), [(1, 9), (REVISION, 10)])
@pytest.mark.parametrize("on_turn", [True, False])
def test_rivals_see_a_winners_point_cards(on_turn, revision, shown):
    game = Position(revision=revision)
    winner = game[1 if on_turn else 2]
    winner.cities, winner.settlements = ["ADE", "BCF", "HIM", "KLP"], ["NQR"]
    if on_turn:
        game.state.deck = {"victory_point": 1}
        game.give(1, wool=1, grain=1, ore=1)
    else:
        winner.cards = {"victory_point": 1}
    game.do(1, do.BuyCard() if on_turn else do.EndTurn())
    *_, status, ended = game.heard(3)
    assert (status.player, status.points, ended.winner) == (winner.id, shown, winner.id)


def test_point_cards_stay_hidden_short_of_a_win():
    game = Position(revision=REVISION)
    game.state.deck = {"victory_point": 1}
    game.give(1, wool=1, grain=1, ore=1)
    game.do(1, do.BuyCard())
    assert [game.heard(n, events.PlayerShown)[0].points for n in (1, 2)] == [1, 0]


def test_on_the_wire_a_substitute_is_acknowledged_and_a_bystander_gets_only_totals(
    serve, monkeypatch
):
    # The limit is lifted because each call of `news` causes a refusal too.
    monkeypatch.setattr("gateway._refusal_reporter._NOTES_PER_SECOND", 10**6)
    stack = serve()
    guests = started(stack, version="bot (KI)")

    def all_hold_cards():
        return all(guest.known.me.hand for guest in guests)

    thief = idle_until(guests, random.Random(1), "move_robber", all_hold_cards)
    thief.write("Räuber versetzen", Ort="a")
    heard, answer = thief.until_answer()
    assert answer == "OK" and summarise(heard)[:3] == ["Räuber versetzt", "Kosten", "Ertrag"]
    victim = heard[0]["Räuber versetzt"]["Ziel"]
    (bystander,) = (one for one in guests if one is not thief and one.known.id != victim)
    statuses = [(victim, "Warten"), (thief.known.id, "Handeln oder Bauen")]
    assert summarise(bystander.news()) == ["Räuber versetzt", *statuses]
    name = f"p{thief.known.id}"
    # This ends the match. While it runs, the reasons for its refusals are secret.
    guests[0].close()
    until(lambda: "the server chose" in str(stack.get("/api/refusals", player=name)))


def test_of_a_mute_neighbour_left_behind_all_hear_but_a_bot_that_would_quit(serve):
    stack = serve(catan={"ready_seconds": 0.2})
    mute = greeted(stack)
    kinds = [("1.0", "bot (KI)"), ("1.0", "window"), ("1.0-ascii", "bot (KI)")]
    guests = [greeted(stack, *kind) for kind in kinds]
    for guest in guests:
        get_ready(guest)
    were_told = []
    for guest in guests:
        heard = []
        while not guest.known.has_started:
            heard.append(guest.message())
        were_told.append((mute.known.id, "Verbindung verloren") in summarise(heard))
    assert were_told == [False, True, True]
