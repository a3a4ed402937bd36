from collections import Counter

import pytest

from games.catan import RULES, board, events
from games.catan import actions as do
from games.catan.island import HARBOUR_SITES, deal, island_of
from games.catan.trade import MAX_OPEN_OFFERS
from games.chance import Chance
from games.contract import Outcome, Placing, Step
from tests.catan.position import Position
from tests.catan.random_games import play_game


def test_random_games_keep_the_invariants_and_use_every_action():
    seen = sum(map(play_game, range(12)), Counter())
    assert {kind.__name__ for kind in do.CatanAction.__subclasses__()} < set(seen)
    assert seen["played_out"] == 12


def test_the_board_has_the_published_shape():
    assert [len(board.FIELDS), len(board.EDGES), len(board.VERTICES)] == [37, 72, 54]
    assert {edge.replace("A", "") for edge in board.EDGES if "A" in edge} == set("abeBDE")
    assert [board.COORDINATES[field] for field in "JAr"] == [(0, 0), (-2, 2), (3, -3)]
    assert [board.place_of(at) for at in ("Aea", "lPL", "ab", "AJ")] == ["aeA", "LPl", None, None]
    assert len({end for at in HARBOUR_SITES for end in board.ENDS[board.place_of(at)]}) == 18


def test_a_deal_has_the_pieces_of_the_box():
    island = island_of(deal(Chance(5)))
    assert Counter(island.terrain.values()) == Counter(
        forest=4, hills=3, pasture=4, fields=4, mountains=3, desert=1
    )
    assert Counter(island.harbours.values()) == Counter(
        any=4, lumber=1, brick=1, wool=1, grain=1, ore=1
    )
    assert island != island_of(deal(Chance(6)))


def test_setup_goes_there_and_back_and_the_second_settlement_yields():
    game = Position("place_settlement")
    for player, vertex in zip((1, 2, 3, 3, 2), ("ADE", "NQR", "DHI", "FGK", "OPS"), strict=True):
        game.do(player, do.Build("settlement", vertex))
        game.do(player, do.Build("road", vertex[:2]))
    assert game.refusal(1, do.Build("settlement", "DHI")) == "occupied"
    assert game.refusal(1, do.Build("settlement", "ABE")) == "bad_site"
    game.do(1, do.Build("settlement", "JKO"))
    assert game.last_events() == "Built1 Gained1 Shown1 Accepted"
    assert game.refusal(1, do.Build("road", "AE")) == "bad_site"
    assert game.refusal(1, do.EndTurn()) == "wrong_moment"
    game.do(1, do.Build("road", "KO"))
    assert [shown.status for shown in game.heard(2, events.PlayerShown)] == ["wait", "roll"]
    assert game[3].hand == {"grain": 1, "brick": 1}


def test_a_road_cannot_pass_a_rivals_building():
    game = Position()
    game[1].roads, game[2].settlements = ["EI"], ["EIJ"]
    assert game.refusal(1, do.Build("road", "DE")) == "cannot_pay"
    game.give(1, lumber=1, brick=1)
    assert game.refusal(1, do.Build("road", "IJ")) == "bad_site"
    game.do(1, do.Build("road", "DE"))
    assert game.last_events() == "Paid1 Built1 Shown1 Accepted"


def test_a_city_returns_its_settlement_to_stock():
    game = Position()
    game[1].settlements, game[1].roads = ["ADE", "NQR", "DHI", "FGK", "OPS"], ["JK"]
    game.give(1, lumber=1, brick=1, wool=1, grain=3, ore=3)
    assert game.refusal(1, do.Build("settlement", "JKO")) == "out_of_pieces"
    assert game.refusal(1, do.Build("city", "JKO")) == "bad_site"
    game.do(1, do.Build("city", "ADE"))
    game.do(1, do.Build("settlement", "JKO"))
    assert game[1].points == 7


@pytest.mark.parametrize(
    ("robber", "left", "rival", "expected"),
    [
        ("G", 3, ["JKO"], [2, 1]),
        ("J", 3, ["JKO"], [0, 0]),
        ("G", 2, ["JKO"], [0, 0]),
        ("G", 1, [], [1, 0]),
        ("G", 0, [], [0, 0]),
    ],
)
def test_production_is_limited_by_the_robber_and_the_bank(robber, left, rival, expected):
    game = Position("roll")
    game[1].cities, game[2].settlements, game.state.robber = ["EIJ"], rival, robber
    game.give(3, ore=19 - left)
    game.roll(11)
    assert [game[player].hand.get("ore", 0) for player in (1, 2)] == expected
    assert len(game.heard(3, events.Gained)) == sum(map(bool, expected))


def test_after_a_seven_the_laden_discard_half_in_secret_and_in_any_order():
    game = Position("roll")
    game.give(1, wool=7)
    game.give(2, ore=9)
    game.give(3, grain=8)
    game.roll(7)
    assert game.last_events() == "Rolled1 Shown1 Shown2 Shown3 Accepted"
    assert game.refusal(1, do.MoveRobber("A")) == "wrong_moment"
    assert game.refusal(2, do.Discard({"ore": 5})) == "miscounted"
    assert game.refusal(2, do.Discard({"wool": 4})) == "cannot_pay"
    game.do(3, do.Discard({"grain": 4}))
    assert game.heard(1, events.Paid) == [events.Paid(3, 4)]
    game.do(2, do.Discard({"ore": 4}))
    assert (game.last_events(2), game[1].status) == ("Paid2 Shown2 Shown1 Accepted", "move_robber")


@pytest.mark.parametrize("named", [2, 3, 1, None])
def test_only_thief_and_victim_see_the_loot(named):
    game = Position("move_robber")
    game[2].settlements = ["ADE"]
    game.give(2, ore=1)
    game.give(3, wool=1)
    assert game.refusal(1, do.MoveRobber("G")) == game.refusal(1, do.MoveRobber("a")) == "bad_site"
    game.do(1, do.MoveRobber("A", named))
    assert game.last_events() == "RobberMoved1 Paid2 Gained1 Shown2 Shown1 Accepted"
    for player, loot in ((1, {"ore": 1}), (2, {"ore": 1}), (3, 1)):
        assert game.heard(player)[1:3] == [events.Paid(2, loot), events.Gained(1, loot)]


def test_a_stuck_bot_gets_a_legal_move_unless_that_is_switched_off():
    helped, alone = (Position("discard", [1], help_stuck_bots=on) for on in (True, False))
    helped.give(1, ore=8)
    alone.give(1, ore=8)
    assert alone.refusal(1, do.Discard({"ore": 3})) == "miscounted"
    helped.do(1, do.Discard({"ore": 3}))
    helped.do(1, do.MoveRobber("G"))
    assert helped[1].hand == {"ore": 4}
    assert helped.state.robber in set(board.LAND) - {"G"}
    helped[1].cards = {"knight": 1}
    assert helped.refusal(1, do.PlayKnight(helped.state.robber)) == "bad_site"


@pytest.mark.parametrize(
    ("harbours", "give", "get", "refusal"),
    [
        ([], {"wool": 4}, {"brick": 1}, None),
        ([], {"wool": 3}, {"brick": 1}, "bad_rate"),
        (["abA"], {"wool": 3}, {"brick": 1}, None),
        (["abA"], {"wool": 4}, {"brick": 1}, None),
        (["cdC"], {"ore": 2}, {"brick": 1}, "bad_rate"),
        (["cdC", "abA"], {"wool": 4, "ore": 3}, {"brick": 2, "lumber": 1}, None),
        (["cdC"], {"wool": 4}, {"brick": 3}, "bad_rate"),
        ([], {"wool": 4}, {"wool": 1}, "bad_trade"),
        ([], {}, {}, "bad_trade"),
        ([], {"wool": 8}, {"brick": 2}, "cannot_pay"),
        ([], {"wool": 4}, {"grain": 1}, "bank_empty"),
    ],
)
def test_the_bank_trades_at_the_players_rates(harbours, give, get, refusal):
    game = Position()
    game[1].settlements = harbours
    game.give(1, wool=4, ore=4)
    game.give(2, grain=19)
    if refusal:
        assert game.refusal(1, do.TradeWithBank(give, get)) == refusal
    else:
        game.do(1, do.TradeWithBank(give, get))
        assert game.heard(2)[:2] == [events.Paid(1, give), events.Gained(1, get)]


def test_a_trade_needs_a_standing_acceptance_and_closes_its_offer():
    game = Position()
    game.give(1, wool=1)
    game.give(2, ore=1)
    game.do(1, do.MakeOffer({"wool": 1}, {"ore": 1}))
    game.do(1, do.MakeOffer({"wool": 1}, {"ore": 1}))
    assert game.refusal(1, do.AnswerOffer(1)) == "own_offer"
    assert game.refusal(3, do.AnswerOffer(1)) == "cannot_pay"
    game.do(2, do.AnswerOffer(1))
    game.do(2, do.CancelOffer(1))
    assert game.refusal(1, do.ConcludeTrade(1, 2)) == "not_accepted"
    game.do(2, do.AnswerOffer(1))
    game.do(2, do.AnswerOffer(2))
    game.do(1, do.ConcludeTrade(1, 2))
    assert game.last_events() == "Paid1 Paid2 Gained1 Gained2 Traded1 Shown2 Shown1 Accepted"
    assert game.refusal(1, do.ConcludeTrade(1, 2)) == "no_such_offer"
    assert game.refusal(1, do.ConcludeTrade(2, 2)) == "cannot_pay"
    game.do(1, do.EndTurn())
    assert game.last_events() == "OfferCancelled1 Shown1 Shown2 Accepted"


def test_open_offers_are_bounded():
    game, offer = Position(), do.MakeOffer({"wool": 1}, {"ore": 1})
    game.give(1, wool=1)
    for _ in range(MAX_OPEN_OFFERS):
        game.do(1, offer)
    assert game.refusal(1, offer) == "too_many_offers"


def test_one_card_is_played_in_a_turn_and_none_that_was_bought_in_it():
    game = Position()
    game.state.deck, game[1].cards = {"monopoly": 1}, {"knight": 2}
    game.give(1, wool=2, grain=2, ore=2)
    game.do(1, do.BuyCard())
    assert [game.heard(n, events.CardBought)[0].card for n in (1, 2)] == ["monopoly", None]
    assert game.refusal(1, do.BuyCard()) == "deck_empty"
    assert game.refusal(1, do.PlayMonopoly("ore")) == "no_such_card"
    game.do(1, do.PlayKnight("A"))
    assert game.refusal(1, do.PlayKnight("B")) == "second_card"


def test_road_building_takes_either_order_and_builds_all_or_nothing():
    game = Position("roll")
    game[1].settlements, game[1].cards = ["ADE"], {"road_building": 1}
    assert game.refusal(1, do.PlayRoadBuilding(("DE", "RS"))) == "bad_site"
    assert game.refusal(1, do.PlayRoadBuilding(("DE", "DE"))) == "bad_site"
    game.do(1, do.PlayRoadBuilding(("EI", "DE")))
    assert (game[1].roads, game[1].status) == (["DE", "EI"], "roll")


@pytest.mark.parametrize(("ore", "events"), [(2, "Paid3 Shown3 "), (0, "")])
def test_a_monopoly_reports_one_gain_even_of_nothing(ore, events):
    game = Position()
    game[1].cards = {"monopoly": 1}
    game.give(3, **{"ore" if ore else "wool": 2})
    game.do(1, do.PlayMonopoly("ore"))
    assert game.last_events() == f"MonopolyPlayed1 {events}Gained1 Shown1 Accepted"
    assert game[1].hand.get("ore", 0) == ore


def test_year_of_plenty_gives_two_cards_that_the_bank_holds():
    game = Position()
    game[1].cards = {"year_of_plenty": 1}
    game.give(2, ore=18)
    assert game.refusal(1, do.PlayYearOfPlenty({"wool": 3})) == "miscounted"
    assert game.refusal(1, do.PlayYearOfPlenty({"ore": 2})) == "bank_empty"
    game.do(1, do.PlayYearOfPlenty({"wool": 2}))
    assert game[1].hand == {"wool": 2}


def test_a_point_card_wins_in_the_turn_in_which_it_is_bought():
    game = Position()
    game[1].cities, game[1].settlements = ["ADE", "NQR", "DHI", "FGK"], ["OPS"]
    game[3].settlements, game.state.deck = ["JKO"], {"victory_point": 1}
    game.give(1, wool=1, grain=1, ore=1)
    game.do(1, do.BuyCard())
    assert game.last_events() == "Paid1 CardBought1 Shown1 Ended Accepted"
    assert [game.heard(n, events.PlayerShown)[0].points for n in (1, 2)] == [10, 9]
    placings = (Placing("win", 1, 10), Placing("loss", 3, 0), Placing("loss", 2, 1))
    assert game.step.outcome == Outcome("played_out", placings)


def test_ten_points_win_only_once_ones_own_turn_begins():
    game = Position("roll")
    game[2].cities, game[2].cards = ["ADE", "NQR", "DHI", "FGK"], {"victory_point": 2}
    game.roll(12)
    assert game.step.outcome is None
    game.do(1, do.EndTurn())
    assert game.heard(3)[-1] == events.Ended("played_out", 2, "p2")


def test_the_turn_limit_ends_the_game_without_a_winner():
    game = Position(max_turns=1)
    game[2].settlements = ["ADE"]
    game.do(1, do.EndTurn())
    placings = (Placing("draw", 2, 0), Placing("draw", 1, 1), Placing("draw", 2, 0))
    assert game.step.outcome == Outcome("turn_limit", placings)


def test_an_aborted_game_ends_for_the_clients_but_has_no_outcome():
    game = Position()
    game.step = Step(game.step.names, game.chance)
    RULES.abort(game.state, [1], game.step)
    assert (game.last_events(), game.step.outcome) == ("Shown2 Ended", None)


def test_the_public_view_is_the_same_whatever_is_hidden():
    one, other = Position(), Position()
    one.give(2, ore=2)
    other.give(2, wool=2)
    one[2].cards, other[2].cards = {"victory_point": 1}, {"knight": 1}
    one.state.deck, other.state.deck = other[2].cards, one[2].cards
    assert RULES.view(one.state) == RULES.view(other.state)
    revealed = RULES.view(one.state, reveal=True)["players"][1]
    assert (revealed["hand"], revealed["points"]) == ({"ore": 2}, 1)
