from lobby_service.realms.hexchess.lobby import HexChessLobby

LOBBY = HexChessLobby
