from games.catan.rules import CatanRules

RULES = CatanRules()
