from lobby_service.realms.okey.lobby import OkeyLobby

LOBBY = OkeyLobby
