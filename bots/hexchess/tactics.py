"""This module picks a HexChess move. It rates all moves quickly, and then the best in detail."""

import random

from bots.hexchess.threats import WORTH, flights, king_of, risk, worst_risk
from games.hexchess import RULES
from games.hexchess.grid import CELL_AT, distance
from games.hexchess.movement import legal_moves, moved
from games.hexchess.pieces import ARMIES, KIND_OF, material
from games.hexchess.rules import Game, HexChessOptions

# The unit of all scores is the value of one pawn.
_TRADE_BONUS = 1.15  # The bot accepts an even trade, since that opens the way to the kings.
_PER_STEP_CLOSER = 0.06
_PER_ESCAPE_CELL = 0.2
_CHECK = 0.25
_TRAPPED = 4
_NOISE = 0.25  # Chance makes matches differ, and keeps a position from repeating for ever.
_SHORTLIST = 8
_SHORTLIST_IN_ENDGAME = 30
_ENDGAME_POINTS = 20
_CENTRE = CELL_AT[8, 8]
# After this many moves without a capture, the weakest bot resigns.
_MOVES_BEFORE_RESIGNING = 150


def choose(board: str, seat: int, chance: random.Random) -> tuple[int, int] | None:
    """Return the origin and the target of the best move, or None if there is no legal move."""
    weakest = min(_rivals(board, seat), key=lambda rival: material(board, rival))
    in_endgame = material(board, weakest) <= _ENDGAME_POINTS
    hunts = in_endgame and material(board, seat) > material(board, weakest)
    weakest_king = king_of(board, weakest)
    moves = legal_moves(board, seat)
    at_risk = {origin: risk(board, origin) for origin in {origin for origin, _ in moves}}
    quick_ratings = []
    for origin, target in moves:
        after = moved(board, origin, target)
        if not _rivals(after, seat):
            return origin, target
        goal = weakest_king if hunts or KIND_OF[board[origin]] != "king" else None
        if goal is None and in_endgame:
            goal = _CENTRE  # A king is hardest to trap in the centre.
        closer = -5 if goal is None else distance(origin, goal) - distance(target, goal)
        gain = WORTH.get(board[target], 0) * _TRADE_BONUS + closer * _PER_STEP_CLOSER
        gain += chance.uniform(0, _NOISE)
        if target != weakest_king and risk(after, weakest_king):
            gain += _CHECK
        # Taking another king is never worth losing our own.
        gain -= 2 * risk(after, king_of(after, seat))
        loss = risk(after, target)
        quick_ratings.append((gain - loss + at_risk[origin], gain, loss, origin, target))

    def detailed_rating(quick_rating: tuple[float, float, int, int, int]) -> float:
        _, gain, loss, origin, target = quick_rating
        after = moved(board, origin, target)
        score = gain - max(loss, worst_risk(after, seat))
        return (
            score if target == weakest_king else score + _confinement(after, weakest_king, weakest)
        )

    shortlist = sorted(quick_ratings, reverse=True)[
        : _SHORTLIST_IN_ENDGAME if hunts else _SHORTLIST
    ]
    return max(shortlist, key=detailed_rating)[-2:] if shortlist else None


def choose_at_random(board: str, seat: int, chance: random.Random) -> tuple[int, int] | None:
    moves = RULES.legal_actions(Game(HexChessOptions(), board, [], seat), seat)
    squares = chance.choice(moves).squares if moves else None
    return squares and (CELL_AT[squares[:2]], CELL_AT[squares[2:]])


def should_resign(board: str, seat: int, moves_since_capture: int) -> bool:
    """Return whether the bot should resign.

    The game has no draw, so a deadlock ends only when the weakest player gives up.
    """
    if moves_since_capture < _MOVES_BEFORE_RESIGNING:
        return False
    return all(material(board, seat) <= material(board, rival) for rival in _rivals(board, seat))


def _rivals(board: str, seat: int) -> list[int]:
    return [other for other in range(len(ARMIES)) if other != seat and king_of(board, other) >= 0]


def _confinement(board: str, king: int, seat: int) -> float:
    ways_out = flights(board, king)
    must_move = risk(board, king) or not material(board, seat)
    return _TRAPPED if must_move and not ways_out else -_PER_ESCAPE_CELL * ways_out
