"""This package has the built-in bot for Okey."""

from bots.okey.player import play

BOTS = {"okey": play}
