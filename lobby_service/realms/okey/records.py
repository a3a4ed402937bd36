"""This module defines the records that the Okey lobby stores about players and tables."""

from lobby_service.tables import Table
from shared._storage.lobby_records import Visitor
from shared.realms.okey.messages import Listing


class Player(Visitor):
    ready: bool = False
    # This is the Unix time of the login. It is set only for a player who is entered in a
    # tournament.
    logged_in_at: float = 0


class OkeyTable(Table):
    """This is the record of a table, which the protocol calls a lobby. Its name is its number."""

    # This says in which of the protocol's lists of tables the table appears.
    listing: Listing = "open"
    winner: str = ""  # This is the name of the winner of the table's last game.
    # This is true if turns have a time limit, so that a vacant seat does not stop the game.
    has_clock: bool = False
    expires_at: float | None = None  # This is a Unix time.
    # During a tournament's game, this holds the name of the entrant to whom each seat belongs.
    reserved: tuple[str, ...] = ()
