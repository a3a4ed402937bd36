"""This package has the workbench's adapter and drill for Okey."""

from games.okey.rules import Okey
from workbench._game_adapters.okey.adapter import OkeyAdapter

GAME_ADAPTERS = {Okey: OkeyAdapter}
