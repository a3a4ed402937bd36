"""These are the rules of the base game of Catan, for three or four players."""

import math
from collections.abc import Sequence
from typing import Any

from games.catan import actions, building, cards, clock, events, production, robber, trade, turns
from games.catan.goods import CARDS_PER_RESOURCE, DECK, RESOURCES
from games.catan.island import deal, island_of
from games.catan.legal import legal_actions
from games.catan.play import DUTIES, Play
from games.catan.state import COLOURS, Catan, CatanOptions, Clock, Entrant, Player
from games.catan.view import view
from games.chance import Chance
from games.contract import Rules, Step
from games.messages import Accepted, Action, Refusal


class CatanRules(Rules[Catan, CatanOptions]):
    id = "catan"
    title = "Catan"
    number = 6
    seats = range(3, 5)
    state_type = Catan
    options_type = CatanOptions

    def start(self, options: CatanOptions, step: Step) -> Catan:
        entrants = options.players or [
            Entrant(seat + 1, name, COLOURS[seat]) for seat, name in enumerate(step.names)
        ]
        dealt, order = deal(step.chance), order_of_play(len(entrants), step.chance)
        has_bots = any(entrant.is_bot for entrant in entrants)
        state = Catan(
            deal=dealt,
            robber=island_of(dealt).desert,
            players=[Player(n, e.id, e.name, e.colour, e.is_bot) for n, e in enumerate(entrants)],
            order=order,
            bank=dict.fromkeys(RESOURCES, CARDS_PER_RESOURCE),
            deck=dict(DECK),
            clock=Clock(_ms(options.turn_seconds), _ms(options.answer_seconds) if has_bots else 0),
            max_turns=options.max_turns or None,
            help_stuck_bots=options.help_stuck_bots,
            to_move=order[0],
            revision=options.revision,
            plays_for_leavers=options.plays_for_leavers and bool(options.turn_seconds),
        )
        play = Play(state, step)
        step.announce(events.Started(state.island))
        for rival in state.rivals(state.current):
            play.show(rival)
        play.show(state.current, "place_settlement")
        clock.wind(play, new_phase=True)
        return state

    def act(self, state: Catan, seat: int, action: Action, step: Step) -> None:
        play, phase = Play(state, step), state.phase
        _perform(play, state.players[seat], action)
        state.players[seat].is_unresponsive = False
        trade.decline_for_the_absent(play)
        turns.check_for_win(play)
        clock.wind(play, new_phase=state.phase != phase)
        step.tell(seat, Accepted())

    def awaited(self, state: Catan) -> list[int]:
        phase, players = state.phase, state.players if state.clock.turn_ms else []
        return [player.seat for player in players if player.status == phase]

    def hurry(self, state: Catan, step: Step) -> None:
        state.clock.now_ms = state.clock.turn_ms
        for seat in self.awaited(state):
            state.players[seat].is_unresponsive = True
        self.time_out(state, step)

    def time_out(self, state: Catan, step: Step) -> None:
        play, phase = Play(state, step), state.phase
        clock.count_slice(state)
        trade.decline_for_silent_bots(play)
        if clock.is_turn_over(state):
            for player in [player for player in state.players if player.status == phase]:
                play.note_substitute(player, f"your time to {DUTIES[phase]} ran out")
                _perform(play, player, _smallest_move(play, player))
            turns.check_for_win(play)
        else:
            step.timed_out = ()
        clock.wind(play, new_phase=state.phase != phase)

    def leave(self, state: Catan, seat: int, step: Step) -> None:
        play = Play(state, step)
        turns.leave(play, state.players[seat])
        trade.decline_for_the_absent(play)

    def abort(self, state: Catan, lost_seats: Sequence[int], step: Step) -> None:
        state.is_over = True
        for seat in lost_seats:
            Play(state, step).show(state.players[seat], "disconnected")
        step.announce(events.Ended("left" if lost_seats else "aborted"))

    def legal_actions(self, state: Catan, seat: int) -> list[actions.CatanAction]:
        return [] if state.is_over else list(legal_actions(state, state.players[seat]))

    def view(self, state: Catan, *, reveal: bool = False) -> dict[str, Any]:
        return view(state, reveal)


def order_of_play(players: int, chance: Chance) -> list[int]:
    seats = list(range(players))
    chance.shuffle(seats)
    return seats


def _ms(seconds: float | None) -> int:
    return math.ceil((seconds or 0) * 1000)


def _perform(play: Play, player: Player, action: Action) -> None:
    match action:
        case actions.Roll():
            production.roll(play, player)
        case actions.EndTurn():
            turns.end_turn(play, player)
        case actions.Build(piece, place):
            building.build(play, player, piece, place)
        case actions.Discard(resources):
            robber.discard(play, player, resources)
        case actions.MoveRobber(field, victim):
            robber.move(play, player, field, victim)
        case actions.BuyCard():
            cards.buy(play, player)
        case actions.PlayKnight(field, victim):
            cards.play_knight(play, player, field, victim)
        case actions.PlayRoadBuilding(edges):
            cards.play_road_building(play, player, edges)
        case actions.PlayMonopoly(resource):
            cards.play_monopoly(play, player, resource)
        case actions.PlayYearOfPlenty(resources):
            cards.play_year_of_plenty(play, player, resources)
        case actions.TradeWithBank(give, get):
            trade.with_bank(play, player, give, get)
        case actions.MakeOffer(give, get):
            trade.make_offer(play, player, give, get)
        case actions.AnswerOffer():
            trade.answer(play, player, action)
        case actions.ConcludeTrade(offer, partner):
            trade.conclude(play, player, offer, partner)
        case actions.CancelOffer(offer):
            trade.cancel(play, player, offer)
        case _:
            raise Refusal("unknown_action", "Catan has no such action")


def _smallest_move(play: Play, player: Player) -> Action:
    """Return the move for a player whose time is up. It does only what is required."""
    state, chance = play.state, play.step.chance
    match player.status:
        case "roll":
            return actions.Roll()
        case "trade_or_build":
            return actions.EndTurn()
        case "discard":
            return actions.Discard(robber.random_discard(play, player))
        case "move_robber":
            fields = robber.destinations(state.robber)
            empty = [field for field in fields if not robber.settled_at(state.players, field)]
            return actions.MoveRobber(chance.choice(empty or fields))
    return chance.choice(list(legal_actions(state, player)))
