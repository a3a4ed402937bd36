from bots.roborally.player import play

BOTS = {"roborally": play}
