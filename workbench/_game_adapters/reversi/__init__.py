"""This package has the workbench's adapter and drills for Reversi."""

from games.reversi.rules import Reversi
from workbench._game_adapters.reversi.adapter import ReversiAdapter

GAME_ADAPTERS = {Reversi: ReversiAdapter}
