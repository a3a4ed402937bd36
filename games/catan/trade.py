"""This module has the rules for trading with the bank and between players."""

from games.catan import clock, events, goods
from games.catan.actions import AnswerOffer
from games.catan.goods import Counts
from games.catan.play import Play, require_goods, require_status
from games.catan.state import Catan, Offer, Player
from games.messages import Refusal

MAX_OPEN_OFFERS = 20


def require_in_bank(state: Catan, wanted: Counts) -> None:
    if not goods.covers(state.bank, wanted):
        raise Refusal("bank_empty", "the bank does not hold these resources")


def with_bank(play: Play, player: Player, give: Counts, get: Counts) -> None:
    require_status(player, "trade_or_build")
    _require_exchange(give, get)
    buyable = {0}  # This collects every number of cards that `give` can buy.
    for resource, count in give.items():
        rates = play.state.island.rates(resource, player.buildings)
        buyable = {
            so_far + count // rate for so_far in buyable for rate in rates if count % rate == 0
        }
    if goods.total(get) not in buyable:
        raise Refusal("bad_rate", "the bank trades 4:1, and 3:1 or 2:1 only at your harbours")
    require_goods(player, give)
    require_in_bank(play.state, get)
    play.pay(player, give)
    play.gain(player, get)
    play.show(player)


def make_offer(play: Play, player: Player, give: Counts, get: Counts) -> None:
    require_status(player, "trade_or_build")
    _require_exchange(give, get)
    require_goods(player, give)
    state = play.state
    if len(state.offers) >= MAX_OPEN_OFFERS:
        raise Refusal("too_many_offers", f"at most {MAX_OPEN_OFFERS} offers may be open")
    state.offers_made += 1
    state.offers.append(Offer(state.offers_made, give, get, due_ms=clock.answers_due_ms(state)))
    play.step.announce(events.Offered(player.id, state.offers_made, give, get))


def answer(play: Play, rival: Player, action: AnswerOffer) -> None:
    offer = _open_offer(play.state, action.offer)
    if rival is play.state.current:
        raise Refusal("own_offer", "you cannot answer your own offer")
    if action.accept and not action.declines_if_short:
        require_goods(rival, offer.get)
    accepted = offer.answers[rival.id] = action.accept and goods.covers(rival.hand, offer.get)
    play.step.announce(events.OfferAnswered(rival.id, offer.id, accepted))


def decline_for_silent_bots(play: Play) -> None:
    for offer in play.state.offers:
        if 0 < offer.due_ms <= play.state.clock.now_ms:
            for bot in clock.awaited_bots(play.state, offer):
                offer.answers[bot.id] = False
                play.step.announce(events.OfferAnswered(bot.id, offer.id, False, by_silence=True))


def decline_for_the_absent(play: Play) -> None:
    """Decline the open offers for players who have left or do not respond.

    A bot that makes an offer waits for every answer, and uses up its own time while it waits.
    """
    for offer in play.state.offers:
        for rival in play.state.rivals(play.state.current):
            if (rival.has_left or rival.is_unresponsive) and offer.answers.get(rival.id, True):
                offer.answers[rival.id] = False
                play.step.announce(events.OfferAnswered(rival.id, offer.id, False))


def cancel(play: Play, player: Player, offer_id: int) -> None:
    offer = _open_offer(play.state, offer_id)
    if player is play.state.current:
        play.state.offers.remove(offer)
    elif player.id in offer.answers:
        offer.answers[player.id] = False
    else:
        answer(play, player, AnswerOffer(offer_id, accept=False))
        return
    play.step.announce(events.OfferCancelled(player.id, offer_id))


def conclude(play: Play, player: Player, offer_id: int, partner_id: int) -> None:
    require_status(player, "trade_or_build")
    offer = _open_offer(play.state, offer_id)
    if not offer.answers.get(partner_id):
        raise Refusal("not_accepted", f"player {partner_id} has not accepted offer {offer_id}")
    partner = next(rival for rival in play.state.players if rival.id == partner_id)
    require_goods(player, offer.give)
    require_goods(partner, offer.get)
    play.state.offers.remove(offer)
    play.pay(player, offer.give)
    play.pay(partner, offer.get)
    play.gain(player, offer.get)
    play.gain(partner, offer.give)
    play.step.announce(events.Traded(player.id, partner.id))
    play.show(partner)
    play.show(player)


def _require_exchange(give: Counts, get: Counts) -> None:
    if not give or not get or give.keys() & get.keys():
        raise Refusal("bad_trade", "a trade needs resources on both sides, and none on both")


def _open_offer(state: Catan, offer_id: int) -> Offer:
    for offer in state.offers:
        if offer.id == offer_id:
            return offer
    raise Refusal("no_such_offer", f"there is no open offer {offer_id}")
