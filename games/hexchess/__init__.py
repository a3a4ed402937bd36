"""This package holds the rules of HexChess."""

from games.hexchess.rules import HexChess

RULES = HexChess()
