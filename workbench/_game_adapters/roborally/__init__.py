from games.roborally.rules import RoboRally
from workbench._game_adapters.roborally.adapter import RoboRallyAdapter

GAME_ADAPTERS = {RoboRally: RoboRallyAdapter}
