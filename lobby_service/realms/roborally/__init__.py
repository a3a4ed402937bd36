from lobby_service.realms.roborally.lobby import RoboRallyLobby

LOBBY = RoboRallyLobby
