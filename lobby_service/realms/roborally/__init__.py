"""This package holds the lobby of the RoboRally protocol."""

from lobby_service.realms.roborally.lobby import RoboRallyLobby

LOBBY = RoboRallyLobby
