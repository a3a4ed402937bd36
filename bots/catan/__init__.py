from bots.catan.player import play

BOTS = {"catan": play}
