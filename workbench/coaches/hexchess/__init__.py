from games.hexchess.rules import HexChess
from workbench.coaches.hexchess.coach import HexChessCoach

COACHES = {HexChess: HexChessCoach}
