from games.okey.rules import Okey

RULES = Okey()
