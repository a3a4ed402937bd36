"""This package holds the rules of Reversi."""

from games.reversi.rules import Reversi

RULES = Reversi()
