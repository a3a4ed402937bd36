import random

from games.catan import actions, robber
from games.catan.goods import pick
from games.chance import Chance
from tests.catan.dialogue import idle_until, offer_to_all, started, summarise


def test_a_game_outlives_a_killed_worker_during_a_trade_and_during_a_discard(serve_processes):
    stack, chance = serve_processes(streams={"lease_seconds": 1.5}), random.Random(1)
    guests = started(stack)
    trader, (partner, bystander) = offer_to_all(guests, chance)
    partner.do(actions.AnswerOffer(1))
    bystander.news()
    stack.replace("game")

    trader.do(actions.ConcludeTrade(1, partner.known.id))
    assert summarise(bystander.news())[:-2] == [
        *["Kosten"] * 2,
        *["Ertrag"] * 2,
        "Handel ausgeführt",
    ]

    laden = idle_until(guests, chance, "discard")
    me = laden.known.me
    kept = sum(me.hand.values()) - robber.owed(me)
    stack.replace("game")

    laden.do(actions.Discard(pick(me.hand, robber.owed(me), Chance(1))))
    assert sum(me.hand.values()) == kept
    assert idle_until(guests, chance, "roll").request("Würfeln") == "OK"
