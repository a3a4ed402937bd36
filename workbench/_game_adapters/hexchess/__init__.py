"""This package has the workbench's adapter and drill for HexChess."""

from games.hexchess.rules import HexChess
from workbench._game_adapters.hexchess.adapter import HexChessAdapter

GAME_ADAPTERS = {HexChess: HexChessAdapter}
