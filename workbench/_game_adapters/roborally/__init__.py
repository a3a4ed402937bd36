"""This package has the workbench's adapter and drills for RoboRally."""

from games.roborally.rules import RoboRally
from workbench._game_adapters.roborally.adapter import RoboRallyAdapter

GAME_ADAPTERS = {RoboRally: RoboRallyAdapter}
