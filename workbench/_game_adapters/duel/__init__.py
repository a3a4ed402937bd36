"""This package has the workbench's adapter and drills for games of two players."""

from games.duel import TwoPlayerRules
from workbench._game_adapters.duel.adapter import DuelAdapter

GAME_ADAPTERS = {TwoPlayerRules: DuelAdapter}
