"""This package holds the rules of Okey."""

from games.okey.rules import Okey

RULES = Okey()
