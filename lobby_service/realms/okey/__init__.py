"""This package holds the lobby of the Okey protocol."""

from lobby_service.realms.okey.lobby import OkeyLobby

LOBBY = OkeyLobby
