from games.catan import actions as do
from games.catan import events
from tests.catan.position import Position

OFFER = do.MakeOffer({"wool": 1}, {"ore": 1})


def trading(**options):
    game = Position("roll", bots=[2], **options)
    game.give(1, wool=1)
    game.roll(12)
    return game


def test_by_default_no_clock_runs():
    game = trading()
    assert not game.step.restarts_clock
    game.do(1, OFFER)
    assert not game.step.restarts_clock


def test_the_clock_alone_plays_a_game_of_silent_players_to_its_limit():
    game, phases = Position("place_settlement", turn_seconds=5, max_turns=200), set()
    while game.step.outcome is None:
        assert game.step.clock_s == 5
        phases.add(game.state.phase)
        game.time_out()
        assert "Accepted" not in game.last_events()
    assert len(phases) == 6
    assert [(len(p.roads), p.points) for p in game.state.players] == [(2, 2)] * 3


def test_a_silent_bot_declines_after_two_seconds_and_a_person_never():
    game = trading(answer_seconds=2)
    game.do(1, OFFER)
    waited = 0
    while not (answers := game.heard(1, events.OfferAnswered)):
        waited += game.step.clock_s
        game.time_out()
    assert (waited, answers) == (2, [events.OfferAnswered(2, 1, False, by_silence=True)])
    assert game.step.clock_s is None


def test_a_later_offer_gets_its_own_two_seconds():
    game = trading(answer_seconds=2)
    game.do(1, OFFER)
    game.time_out()
    game.do(1, OFFER)
    declined = []
    for _ in range(3):
        game.time_out()
        declined.append([answer.offer for answer in game.heard(1, events.OfferAnswered)])
    assert declined == [[1], [], [2]]


def test_an_answer_stops_the_clock():
    game = trading(answer_seconds=2)
    game.do(1, OFFER)
    game.do(2, do.AnswerOffer(1, accept=False))
    assert (game.step.restarts_clock, game.step.clock_s) == (True, None)


def test_offers_neither_renew_nor_shorten_the_turn():
    game, waited = trading(answer_seconds=2, turn_seconds=7.5), 0
    while game[1].status == "trade_or_build":
        waited += game.step.clock_s
        game.do(1, OFFER)
        assert not game.step.restarts_clock
        game.time_out()
    assert (waited, game[2].status, game.step.clock_s) == (7.5, "roll", 7.5)
