from bots.hanze.player import play
from shared.realms import REALMS

BOTS = dict.fromkeys(REALMS["hanze"].games, play)
