"""In Okey, players draw and discard tiles until one of them has all 14 in sets and runs."""

from collections.abc import Sequence
from typing import Any

import msgspec

from games.contract import Outcome, Placing, Rules, Step, Verdict
from games.messages import Action, Refusal
from games.okey import messages as okey
from games.okey.position import SEATS, OkeyOptions, Position, opening
from games.okey.tiles import HAND, ROW, Slot, padded, same_tiles, wins

_CHEAT_RACK = (
    *padded(["0:BLACK", "2:BLUE", "3:BLUE", None, "1:RED", "2:RED", "3:RED", "4:RED"], ROW),
    *(f"{number}:YELLOW" for number in range(1, 8)),
)
_CHEAT_15TH_TILE = "0:YELLOW"


class Okey(Rules[Position, OkeyOptions]):
    """These are the rules of Okey.

    The reason for a refusal never names a tile, because others can read the reasons while the match
    runs.
    """

    id = "okey"
    title = "Okey"
    number = 3
    seats = range(SEATS, SEATS + 1)
    ranked_by = "best_score"
    low_score_is_best = True
    can_be_rejoined = True
    state_type = Position
    options_type = OkeyOptions

    def start(self, options: OkeyOptions, step: Step) -> Position:
        state = opening(options, step.chance)
        for seat in range(SEATS):
            _show_rack(state, seat, step)
        _start_clock(state, step)
        return state

    def act(self, state: Position, seat: int, action: Action, step: Step) -> None:
        match action:
            case okey.Draw(source):
                _draw(state, seat, source, step)
                _arrive(state, seat, step)
            case okey.Discard(tile, rack):
                _discard(state, seat, tile, rack, step)
                _arrive(state, seat, step)
            case okey.AskStacks():
                step.tell(seat, okey.Stacks(state.tops(), state.to_move, asked=True))
                step.change_nothing()
            case okey.Cheat():
                _cheat(state, seat, step)
            case _:
                raise Refusal("unknown_action", "Okey has no such action")

    def awaited(self, state: Position) -> list[int]:
        return [state.to_move]

    def time_out(self, state: Position, step: Step) -> None:
        # Once one player has used up the arrival time, everyone has had it.
        if state.to_move in state.arriving:
            state.arriving.clear()
        self.hurry(state, step)

    def hurry(self, state: Position, step: Step) -> None:
        """Play the turn for the player, so that their hand is the same as before the turn.

        This handles every time-out, including the early one of a player who keeps timing out.

        The protocol has no message that takes a tile off a client's rack. So a client that holds 15
        tiles is sent its whole rack again.
        """
        seat = state.to_move
        if state.must_discard:
            hand = state.hand(seat)
            drawn = state.last_drawn
            state.discard(drawn if drawn and drawn in hand else hand[-1], by_clock=True)
            if state.options.revision > 1:
                step.tell(seat, okey.RackChanged(list(state.racks[seat])))
            else:
                _show_rack(state, seat, step)
        elif state.main:
            state.discard(state.draw("main"), by_clock=True)
        else:
            _end_without_winner(state, "stack_empty", step)
            return
        _begin_turn(state, step)

    def leave(self, state: Position, seat: int, step: Step) -> None:
        state.vacant[seat] = True

    def join(self, state: Position, seat: int, step: Step) -> None:
        state.vacant[seat] = False
        _show_rack(state, seat, step)
        step.tell(seat, okey.Stacks(state.tops(), state.to_move))
        _arrive(state, seat, step)

    def abort(self, state: Position, lost_seats: Sequence[int], step: Step) -> None:
        state.over = True
        step.announce(okey.NobodyWon())

    def legal_actions(self, state: Position, seat: int) -> Sequence[Action]:
        """List the legal actions, with one arrangement of the rack for each discard.

        Any other arrangement of the same tiles is legal too.
        """
        if state.over or seat != state.to_move:
            return []
        if not state.must_discard:
            return [okey.Draw("main"), okey.Draw("exchange")]
        rack = state.racks[seat]
        slots = {tile: rack.index(tile) for tile in state.hand(seat)}
        return [
            okey.Discard(tile, [*rack[:slot], None, *rack[slot + 1 :]])
            for tile, slot in slots.items()
        ]

    def view(self, state: Position, *, reveal: bool = False) -> dict[str, Any]:
        view = {
            "phase": "over" if state.over else "discard" if state.must_discard else "draw",
            "to_move": None if state.over else state.to_move,
            "round": state.round,
            "main_stack_size": len(state.main),
            "seats": [
                {"tiles": len(state.hand(seat)), "exchange_stack": list(stack), "vacant": vacant}
                for seat, (stack, vacant) in enumerate(
                    zip(state.exchanges, state.vacant, strict=True)
                )
            ],
            "last_move": msgspec.to_builtins(state.last_move),
            "winner": state.winner,
        }
        # Everyone knows the rack that the cheat gives, so even `cheated` would reveal a rack.
        if reveal:
            view["racks"] = [list(rack) for rack in state.racks]
            view["main_stack"] = list(state.main)
            view["cheated"] = state.cheated
        return view


def _draw(state: Position, seat: int, source: okey.Source | None, step: Step) -> None:
    if seat != state.to_move:
        raise Refusal("draw_out_of_turn", f"it is the turn of seat {state.to_move}")
    if state.must_discard:
        raise Refusal("already_drawn", "you hold 15 tiles; discard one with PUTT")
    if source is None:
        raise Refusal("malformed", "DRAW takes m (main stack) or e (exchange stack), as in: DRAW m")
    if source == "main" and not state.main:
        step.tell(seat, okey.Drew(None))
        _end_without_winner(state, "stack_empty", step)
        return
    step.tell(seat, okey.Drew(state.draw(source)))
    step.announce(okey.Stacks(state.tops(), seat))


def _discard(state: Position, seat: int, tile: Slot, rack: list[Slot], step: Step) -> None:
    if seat != state.to_move:
        raise Refusal("discard_out_of_turn", f"it is the turn of seat {state.to_move}")
    if not state.must_discard:
        raise Refusal("not_drawn", "you hold 14 tiles; DRAW first")
    if tile is None or not same_tiles([tile, *rack], state.racks[seat]):
        raise Refusal("wrong_tiles", "the tile and the rack together must be the 15 that you hold")
    state.discard(tile)
    if wins(rack):
        state.racks[seat], state.winner = list(rack), seat
        step.announce(okey.Won(step.names[seat]))
        step.tell(seat, okey.Discarded(won=True))
        _finish(state, "played_out", step)
    else:
        step.tell(seat, okey.Discarded(won=False))
        _begin_turn(state, step)


def _cheat(state: Position, seat: int, step: Step) -> None:
    if not state.options.allow_cheat:
        raise Refusal("cheat_disabled", "WINC is switched off")
    spare = _CHEAT_15TH_TILE if len(state.hand(seat)) > HAND else None
    rack = padded([*_CHEAT_RACK, spare])
    if rack == state.racks[seat]:
        step.change_nothing()
    if seat not in state.cheaters:
        state.cheaters.append(seat)
    state.racks[seat], state.cheated = rack, True
    step.tell(seat, okey.Cheated(list(rack)))


def _show_rack(state: Position, seat: int, step: Step) -> None:
    step.tell(seat, okey.Dealt(list(state.racks[seat]), seat))


def _start_clock(state: Position, step: Step) -> None:
    options = state.options
    extra_s = options.arrival_seconds if state.to_move in state.arriving else 0
    step.set_clock(options.turn_seconds and options.turn_seconds + extra_s)


def _arrive(state: Position, seat: int, step: Step) -> None:
    """Take away the seat's extra arrival time, because its player is here."""
    if seat in state.arriving:
        state.arriving.remove(seat)
        if seat == state.to_move and not state.over:
            _start_clock(state, step)


def _begin_turn(state: Position, step: Step) -> None:
    if state.discards == state.options.move_limit:
        _end_without_winner(state, "move_limit", step)
    else:
        step.announce(okey.Stacks(state.tops(), state.to_move))
        _start_clock(state, step)


def _end_without_winner(state: Position, reason: str, step: Step) -> None:
    step.announce(okey.NobodyWon())
    _finish(state, reason, step)


def _finish(state: Position, reason: str, step: Step) -> None:
    state.over = True
    placings = tuple(_placing(state, seat, step.names) for seat in range(SEATS))
    by_cheating = state.winner in state.cheaters if state.cheaters else state.cheated
    step.finish(Outcome(reason, placings, by_cheating))


def _placing(state: Position, seat: int, names: Sequence[str]) -> Placing:
    """Return the result of a seat.

    A player who has left still gets the result of their seat. A player who left one seat and took
    another is counted only once.
    """
    if seat == state.winner:
        return Placing("win", 1, state.round)
    if state.options.leavers_last and state.vacant[seat]:
        return Placing(None if all(state.vacant) else "loss", 2 if state.winner is None else 3)
    same_name = [other for other in range(SEATS) if names[other] == names[seat]]
    counts = seat == min(same_name, key=lambda other: (other != state.winner, state.vacant[other]))
    verdict: Verdict = "draw" if state.winner is None else "loss"
    return Placing(verdict if counts else None, 1 if state.winner is None else 2)
