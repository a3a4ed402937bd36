"""This package holds the lobby of the Hanze protocol."""

from lobby_service.realms.hanze.lobby import HanzeLobby

LOBBY = HanzeLobby
