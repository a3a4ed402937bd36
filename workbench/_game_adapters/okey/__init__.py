from games.okey.rules import Okey
from workbench._game_adapters.okey.adapter import OkeyAdapter

GAME_ADAPTERS = {Okey: OkeyAdapter}
