"""This package holds the rules of Catan."""

from games.catan.rules import CatanRules

RULES = CatanRules()
