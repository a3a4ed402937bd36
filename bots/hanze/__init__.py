"""This package has the built-in bot for the games of the Hanze protocol."""

from bots.hanze.player import play
from shared.realms import REALMS

BOTS = dict.fromkeys(REALMS["hanze"].games, play)
