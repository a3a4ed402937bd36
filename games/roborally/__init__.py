from games.roborally.rules import RoboRally

RULES = RoboRally()
