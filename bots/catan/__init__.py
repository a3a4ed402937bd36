"""This package has the built-in bot for Catan."""

from bots.catan.player import play

BOTS = {"catan": play}
