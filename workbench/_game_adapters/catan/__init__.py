"""This package has the workbench's adapter and drills for Catan."""

from games.catan.rules import CatanRules
from workbench._game_adapters.catan.adapter import CatanAdapter

GAME_ADAPTERS = {CatanRules: CatanAdapter}
