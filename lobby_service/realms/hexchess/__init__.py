"""This package holds the lobby of the HexChess protocol."""

from lobby_service.realms.hexchess.lobby import HexChessLobby

LOBBY = HexChessLobby
