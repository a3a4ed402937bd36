"""Provides the steps by which a client gives its name in each protocol."""

from tests.catan import dialogue as catan
from tests.hanze import dialogue as hanze
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.roborally import dialogue as roborally
from tests.support.client import Client

GAME_OF = {"hanze": "reversi"} | {name: name for name in ("okey", "hexchess", "catan", "roborally")}


def _in_catan(stack, name):
    guest = catan.greeted(stack)
    assert guest.request("Spieler", Name=name, Farbe="Rot") == "OK"
    return guest


_NAMED = {
    "hanze": hanze.logged_in,
    "okey": okey.logged_in,
    "hexchess": hexchess.named,
    "catan": _in_catan,
    "roborally": lambda stack, name: roborally.registered(stack, name)[0],
}


def arrive(stack, realm, name, machine=0):
    with Client.coming_from(f"127.0.2.{machine}" if machine else "127.0.0.1"):
        return _NAMED[realm](stack, name)


def is_given(stack, realm, name):
    """Return true if a new client that asks for this name gets it."""
    match realm:
        case "hanze":
            return hanze.greeted(stack).ask(f"login {name}") == "OK"
        case "okey":
            return okey.connect(stack).request("LOGI", name) == [name]
        case "hexchess":
            answer = stack.connect("hexchess", kind=hexchess.Player).ask("Nam", name)
            return answer.startswith("Your username is")
        case "roborally":
            return (
                roborally.introduced(stack).ask(f"REGISTER | {name}") == "REGISTRATION_SUCCESSFUL"
            )


def seat_class(stack, realm, names):
    """Connect a client for each name, each from its own address.

    The addresses end in 1, 2 and so on.
    """
    return {name: arrive(stack, realm, name, number) for number, name in enumerate(names, 1)}


def states(tournament):
    return {one["player"]: one["state"] for one in tournament["entrants"]}


def aliases(tournament):
    return {one["player"]: one["playing_as"] for one in tournament["entrants"] if one["playing_as"]}


def connections(admin):
    return admin.do("/api/admin/connections", "GET")["connections"]


def reasons_for(stack, name):
    return " ".join(one["reason"] for one in stack.get("/api/refusals", player=name)["refusals"])
