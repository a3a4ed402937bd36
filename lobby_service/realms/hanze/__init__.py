from lobby_service.realms.hanze.lobby import HanzeLobby

LOBBY = HanzeLobby
