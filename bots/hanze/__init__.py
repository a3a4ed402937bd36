from bots.hanze.player import play

BOTS = {"tictactoe": play, "reversi": play}
