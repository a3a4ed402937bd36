"""This module has the HexChess drill, in which one of the three players is eliminated."""

from collections.abc import Sequence

from games.contract import Step
from games.hexchess.grid import CELL_AT, PLACES, distance
from games.hexchess.messages import Move
from games.hexchess.movement import legal_moves, moved
from games.hexchess.pieces import EMPTY, piece_of
from games.hexchess.rules import Game
from games.messages import Action, Message
from workbench._game_adapters import GameAdapter
from workbench.drill import Drill

_CENTRE = CELL_AT[8, 8]


class Elimination(Drill[Game]):
    """In this drill one rival walks its king to where the other rival can take it."""

    moves_for_rivals = is_long = True
    moves_after, tries = 3, 3

    def move(self, seat: int) -> Action | None:
        if seat != self.state.to_move:
            return None
        moves = legal_moves(self.state.board, seat)
        if not moves:
            self.practice_match.let_time_out(seat, lambda: None)
            return None
        self.practice_match.chance.shuffle(moves)
        origin, target = max(moves, key=lambda move: self._score_move(seat, *move))
        squares = PLACES[origin] + PLACES[target]
        return Move(squares, " ".join(map(str, squares)))

    def _score_move(self, seat: int, origin: int, target: int) -> float:
        board, (victim, hunter) = self.state.board, self.rivals
        king = board.find(piece_of(victim, "king"))
        if target == king:
            return 1000
        if board[target] != EMPTY or king < 0:
            return -100 * (board[target] != EMPTY)
        after = moved(board, origin, target)
        king = after.find(piece_of(victim, "king"))
        reach = {cell for _, cell in legal_moves(after, hunter)}
        if seat == hunter:
            return -min(distance(king, cell) for cell in reach) + len(reach) / 100
        return 100 * (king in reach) - distance(king, _CENTRE) - distance(origin, king) / 10

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if self.state.out and self.me not in self.state.out:
            self.complete()


class HexChessAdapter(GameAdapter[Game]):
    short_match = 24

    def is_out(self, state: Game, seat: int) -> bool:
        return seat in state.out

    def drills(self) -> Sequence[Drill[Game]]:
        return [
            Elimination(
                "elimination",
                "plays on when an opponent's king is taken",
                "An opponent lost its king and its whole army, and the other two play on. `has "
                "lost` does not end the game: take turns from `Ckm`, and the board from `Fld`.",
            )
        ]
