"""This module runs the turn's deadline and the offers' deadlines on a match's one clock.

The rules learn the time only when that clock runs out. So replacing a running clock would give the
current player their full time again. Instead, while an offer may be made, the clock runs for short
periods, called slices. Only a new phase of the turn interrupts a slice.
"""

from games.catan.play import Play
from games.catan.state import Catan, Offer, Player


def awaited_bots(state: Catan, offer: Offer) -> list[Player]:
    rivals = state.rivals(state.current)
    return [rival for rival in rivals if rival.is_bot and rival.id not in offer.answers]


def answers_due_ms(state: Catan) -> int:
    """Return the time by which bots must answer an offer that is made now, or 0 for no limit.

    The time counts from the end of the running slice, so bots never get too little.
    """
    clock = state.clock
    return clock.now_ms + clock.slice_ms + clock.answer_ms if clock.answer_ms else 0


def count_slice(state: Catan) -> None:
    """Add the slice that has just run out to the time that this phase has used."""
    state.clock.now_ms += state.clock.slice_ms
    state.clock.slice_ms = 0


def is_turn_over(state: Catan) -> bool:
    return 0 < state.clock.turn_ms <= state.clock.now_ms


def wind(play: Play, *, new_phase: bool) -> None:
    """Start the next slice if none is running, or stop the clock if there is no deadline."""
    state, clock = play.state, play.state.clock
    was_running = clock.slice_ms > 0
    if new_phase:
        clock.now_ms = clock.slice_ms = 0
    deadlines = [o.due_ms for o in state.offers if o.due_ms and awaited_bots(state, o)]
    if clock.turn_ms:
        deadlines.append(clock.turn_ms)
    if not deadlines:
        clock.slice_ms = 0
        if was_running:
            play.step.set_clock(None)
    elif not clock.slice_ms:
        clock.slice_ms = min(deadlines) - clock.now_ms
        if clock.answer_ms and state.phase == "trade_or_build":
            clock.slice_ms = min(clock.slice_ms, max(1, clock.answer_ms // 2))
        play.step.set_clock(clock.slice_ms / 1000)
