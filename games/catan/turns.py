"""This module decides whose turn it is, and how the game ends."""

from games.catan import events
from games.catan.play import Play, require_status
from games.catan.state import WINNING_POINTS, Player
from games.contract import Outcome, Placing

__all__ = ["WINNING_POINTS", "check_for_win", "continue_setup", "end_turn", "leave"]


def continue_setup(play: Play) -> None:
    state = play.state
    play.show(state.current, "wait")
    there_and_back = state.order + state.order[::-1]
    placed = sum(len(player.roads) for player in state.players)
    if placed == len(there_and_back):
        _begin_turn(play, state.order[0])
    else:
        state.to_move = there_and_back[placed]
        play.show(state.current, "place_settlement")


def end_turn(play: Play, player: Player) -> None:
    require_status(player, "trade_or_build")
    state = play.state
    for offer in state.offers:
        play.step.announce(events.OfferCancelled(player.id, offer.id))
    state.offers, state.bought, state.has_played_card = [], {}, False
    play.show(player, "wait")
    if state.turn == state.max_turns:
        _end_at_limit(play)
    else:
        _begin_turn(play, state.order[state.turn % len(state.order)])


def _begin_turn(play: Play, seat: int) -> None:
    play.state.turn += 1
    play.state.to_move = seat
    play.show(play.state.current, "roll")


def check_for_win(play: Play) -> None:
    state = play.state
    winner = state.current
    if state.is_over or not state.has_won(winner):
        return
    state.winner = winner.seat
    rivals = state.rivals(winner)
    placings = [
        Placing("win", 1, player.points)
        if player is winner
        else Placing("loss", 1 + _rank(player, rivals), player.points)
        for player in state.players
    ]
    _finish(play, events.Ended("played_out", winner.id, winner.name), placings)


def leave(play: Play, leaver: Player) -> None:
    """Handle that a player has left.

    If the game goes on without that player, the others are not told, because clients take that
    message as the end of the game.
    """
    players = play.state.players
    if play.state.plays_for_leavers:
        leaver.has_left = True
        if all(player.has_left for player in players):
            _finish(play, events.Ended("left"), [Placing(None, 1)] * len(players))
        return
    play.show(leaver, "disconnected")
    placings = [
        Placing("loss", 2) if player is leaver else Placing(None, 1)
        for player in play.state.players
    ]
    _finish(play, events.Ended("left"), placings)


def _end_at_limit(play: Play) -> None:
    players = play.state.players
    placings = [
        Placing("loss" if player.has_left else "draw", _rank(player, players), player.points)
        for player in players
    ]
    _finish(play, events.Ended("turn_limit"), placings)


def _rank(player: Player, among: list[Player]) -> int:
    def ranking_points(ranked: Player) -> int:
        return -1 if ranked.has_left else ranked.points

    return 1 + sum(ranking_points(other) > ranking_points(player) for other in among)


def _finish(play: Play, ended: events.Ended, placings: list[Placing]) -> None:
    play.state.is_over = True
    play.step.announce(ended)
    play.step.finish(Outcome(ended.reason, tuple(placings)))
