"""This package has the built-in bot for HexChess."""

from bots.hexchess.player import play

BOTS = {"hexchess": play}
