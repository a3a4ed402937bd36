"""These are the rules of HexChess, which is chess for three players on a hexagon.

There is no check. Kings are captured, and the player with the last king wins.
"""

from collections.abc import Sequence
from typing import Any

from msgspec import Struct

from games.contract import Outcome, Placing, Rules, Step
from games.hexchess import messages
from games.hexchess.grid import CELL_AT, PLACES, ROW_LENGTHS
from games.hexchess.messages import Move, Squares
from games.hexchess.movement import fault, legal_moves, moved, without_army
from games.hexchess.pieces import ARMIES, COLOURS, EMPTY, KIND_OF, OPENING, SEAT_OF, material
from games.messages import Accepted, Action, Refusal, Refused

_SEATS = range(len(COLOURS))
_ACCEPTED = Accepted()


class HexChessOptions(Struct):
    turn_seconds: float | None = None
    move_limit: int | None = None  # The limit counts the moves of all players together.
    # If this is true, clients are not told to close their boards at the end.
    keeps_boards: bool = False
    # These seats have kept their board open from an earlier game.
    reused_boards: tuple[int, ...] = ()


class Game(Struct, gc=False):
    options: HexChessOptions
    board: str
    out: list[int]  # These are the eliminated seats, earliest first.
    to_move: int | None = 0  # This is None once the game is over.
    moves: int = 0
    last_move: Squares | None = None

    def in_play(self) -> list[int]:
        return [seat for seat in _SEATS if seat not in self.out]


class HexChess(Rules[Game, HexChessOptions]):
    id = "hexchess"
    title = "HexChess"
    number = 4
    seats = range(3, 4)
    hides_information = False
    state_type = Game
    options_type = HexChessOptions

    def start(self, options: HexChessOptions, step: Step) -> Game:
        for seat in _SEATS:
            step.tell(seat, messages.Started(list(step.names), seat))
        step.announce(messages.Position(OPENING))
        step.set_clock(options.turn_seconds)
        return Game(options, OPENING, [])

    def act(self, state: Game, seat: int, action: Action, step: Step) -> None:
        if not isinstance(action, Move):
            raise Refusal("unknown_action", f"{self.title} has no such action")
        if action.squares is None:
            raise Refusal("wrong_syntax", "a move's rows and columns are integers")
        echo = messages.Tried(step.names[seat], action.text)
        if refused := _judge(state, seat, action.squares):
            # The refusal is not raised, because the player must get it before the echo of the move.
            step.tell(seat, refused)
            step.announce(echo)
            step.change_nothing()
            return
        _play(state, action.squares, step)
        if len(state.in_play()) == 1:
            _finish(state, "played_out", step)
        elif state.moves == state.options.move_limit:
            _finish_on_material(state, step)
        step.tell(seat, _ACCEPTED)
        if step.outcome is None:
            _pass_turn(state, seat, step)
            step.announce(messages.Position(state.board, action.squares))
            step.announce(echo)
            _remind_of_colour(state, step)

    def awaited(self, state: Game) -> list[int]:
        return [] if state.to_move is None else [state.to_move]

    def time_out(self, state: Game, step: Step) -> None:
        assert state.to_move is not None
        reason = f"no legal move came within {state.options.turn_seconds:g} s, so you are out"
        step.tell(state.to_move, Refused("time_out", reason))
        _retire(state, state.to_move, "time_out", step)

    def leave(self, state: Game, seat: int, step: Step) -> None:
        step.tell(seat, messages.YouLeftMatch())
        step.tell_others(seat, event=messages.OtherLeftMatch(step.names[seat]))
        if seat not in state.out:
            _retire(state, seat, "left", step)

    def abort(self, state: Game, lost_seats: Sequence[int], step: Step) -> None:
        state.to_move = None
        step.tell_others(*lost_seats, event=messages.Won(None, state.options.keeps_boards))

    def legal_actions(self, state: Game, seat: int) -> list[Move]:
        if seat != state.to_move:
            return []
        moves = (PLACES[origin] + PLACES[to] for origin, to in legal_moves(state.board, seat))
        return [Move(squares, " ".join(map(str, squares))) for squares in moves]

    def view(self, state: Game, *, reveal: bool = False) -> dict[str, Any]:
        last = state.last_move
        return {
            "row_lengths": list(ROW_LENGTHS),
            "colours": list(COLOURS),
            "pieces": [
                {"row": row, "col": col, "seat": SEAT_OF[piece], "kind": KIND_OF[piece]}
                for (row, col), piece in zip(PLACES, state.board, strict=True)
                if piece != EMPTY
            ],
            "material": [material(state.board, seat) for seat in _SEATS],
            "eliminated": list(state.out),
            "to_move": state.to_move,
            "last_move": last and {"from": list(last[:2]), "to": list(last[2:])},
            "moves": state.moves,
            "move_limit": state.options.move_limit,
            "turn_seconds": state.options.turn_seconds,
        }


def _judge(state: Game, seat: int, squares: Squares) -> Refused | None:
    """Return why the move is illegal, or None.

    The protocol sets the order of the checks. For a cell that is off the board, `Refusal` is raised
    instead, because such a move is not echoed.
    """
    if seat != state.to_move:
        reason = "you are out of this game" if seat in state.out else "another player is to move"
        return Refused("not_your_turn", reason)
    origin = _cell(*squares[:2])
    if state.board[origin] not in ARMIES[seat]:
        return Refused("not_your_colour", f"no {COLOURS[seat]} piece stands on the origin")
    return fault(state.board, origin, _cell(*squares[2:]))


def _cell(row: int, col: int) -> int:
    if (row, col) not in CELL_AT:
        raise Refusal("wrong_syntax", f"row {row}, column {col} is off the board")
    return CELL_AT[row, col]


def _play(state: Game, squares: Squares, step: Step) -> None:
    origin, target = CELL_AT[squares[:2]], CELL_AT[squares[2:]]
    captured = state.board[target]
    state.board = moved(state.board, origin, target)
    state.moves += 1
    state.last_move = squares
    if KIND_OF.get(captured) == "king":
        _eliminate(state, SEAT_OF[captured], step)


def _eliminate(state: Game, seat: int, step: Step) -> None:
    state.out.append(seat)
    step.announce(messages.Lost(seat))


def _retire(state: Game, seat: int, reason: str, step: Step) -> None:
    """Remove a player whose king has not been captured, after a time-out or a disconnect."""
    state.board = without_army(state.board, seat)
    _eliminate(state, seat, step)
    if len(state.in_play()) == 1:
        _finish(state, reason, step)
        return
    if state.to_move == seat:
        _pass_turn(state, seat, step)
        _remind_of_colour(state, step)
    step.announce(messages.Position(state.board))


def _pass_turn(state: Game, after: int, step: Step) -> None:
    in_play = state.in_play()
    state.to_move = next((seat for seat in in_play if seat > after), in_play[0])
    step.announce(messages.Turn(state.to_move))
    step.set_clock(state.options.turn_seconds)


def _remind_of_colour(state: Game, step: Step) -> None:
    """Tell a player with a reused board their colour at their first turn.

    By then, the other players' moves have pushed the list of colours out of the client's small chat
    window.
    """
    seat = state.to_move
    if seat is not None and state.moves <= seat and seat in state.options.reused_boards:
        step.tell(seat, messages.YourColour(seat))


def _finish_on_material(state: Game, step: Step) -> None:
    points = {seat: material(state.board, seat) for seat in state.in_play()}
    ranks = {
        seat: 1 + sum(other > own for other in points.values()) for seat, own in points.items()
    }
    for seat in sorted(points, key=points.__getitem__):
        if ranks[seat] > 1:
            _eliminate(state, seat, step)
    _finish(state, "move_limit", step, ranks)


def _finish(state: Game, reason: str, step: Step, ranks: dict[int, int] | None = None) -> None:
    """End the game.

    The players who are still in it win, or draw if there are several. Unless `ranks` says
    otherwise, a player who was eliminated later ranks higher.
    """
    leaders = state.in_play()
    ranks = {seat: len(_SEATS) - index for index, seat in enumerate(state.out)} | (ranks or {})
    best = Placing("win" if len(leaders) == 1 else "draw", 1)
    placings = (best if seat in leaders else Placing("loss", ranks[seat]) for seat in _SEATS)
    state.to_move = None
    step.announce(
        messages.Won(leaders[0] if len(leaders) == 1 else None, state.options.keeps_boards)
    )
    step.finish(Outcome(reason, tuple(placings)))
