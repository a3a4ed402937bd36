from games.reversi.rules import Reversi

RULES = Reversi()
