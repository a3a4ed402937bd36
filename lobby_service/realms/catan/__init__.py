"""This package holds the lobby of the Catan protocol."""

from lobby_service.realms.catan.lobby import CatanLobby

LOBBY = CatanLobby
