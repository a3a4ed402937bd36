from bots.hexchess.player import play

BOTS = {"hexchess": play}
