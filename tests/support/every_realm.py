"""Provides the same few steps for each of the five protocols."""

import socket

from tests.catan import dialogue as catan
from tests.hanze import dialogue as hanze
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.roborally import dialogue as roborally

MATCH_SETTINGS = {"hanze": hanze.EARLIER, "okey": okey.QUICK}
REQUESTS = {  # The server answers each of these requests.
    "hanze": b"help\nget playerlist\n",
    "hexchess": (hexchess.framed("Get", "#status") + hexchess.framed("Bel", "")).encode(),
    "okey": b"PING\r\nLPLA\r\n",
    "catan": b'{"Spiel starten": {}}\n{"x": 1}\n',
    "roborally": b"SERVER_VERSION\nNONSENSE\n",
}
ENDINGS = {
    "hanze": (b"SVR GAME WIN", b"SVR GAME DRAW"),
    "hexchess": (b"Nobody has won",),
    "okey": (b"EMPT",),
    "catan": (b"Spiel beendet",),
    "roborally": (b"GAME_OVER",),
}


def _in_race(stack):
    players = roborally.registered(stack, "ant", "bee")
    roborally.start(players)
    return players


IN_MATCH = {
    "hanze": hanze.in_match,
    "hexchess": hexchess.in_game,
    "okey": okey.in_game,
    "catan": catan.started,
    "roborally": _in_race,
}
"""Each function starts a match and returns its players, who always have the same names."""


def await_bytes(client, *markers):
    """Read from the client's socket until one of the markers has arrived."""
    tail = b""
    while not any(marker in tail for marker in markers):
        data = client.file.read1(1 << 16)
        assert data, f"the server closed after {tail[-200:]!r}"
        tail = tail[-100:] + data


def all_ports(stack):
    realms = stack.settings.enabled_realms()
    return [(r, port) for r in realms for port in stack.settings.realm(r).ports().values()]


def is_listening(stack):
    try:
        for _, port in all_ports(stack):
            socket.create_connection(("127.0.0.1", port)).close()
    except ConnectionError:
        return False
    return True
