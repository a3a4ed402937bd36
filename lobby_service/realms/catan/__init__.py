from lobby_service.realms.catan.lobby import CatanLobby

LOBBY = CatanLobby
