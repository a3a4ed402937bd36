from games.hexchess.rules import HexChess

RULES = HexChess()
