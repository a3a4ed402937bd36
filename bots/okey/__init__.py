from bots.okey.player import play

BOTS = {"okey": play}
