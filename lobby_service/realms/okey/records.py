from lobby_service.tables import Table
from shared._storage.lobby_records import Visitor
from shared.realms.okey.messages import Listing


class Player(Visitor):
    ready: bool = False
    logged_in_at: float = 0  # by the wall clock, if a tournament was expecting it


class OkeyTable(Table):
    """On the wire, a lobby. Its name is its number."""

    listing: Listing = "open"
    winner: str = ""  # of its last game
    has_clock: bool = False  # its game goes on past a vacant seat
    expires_at: float | None = None  # by the wall clock
    reserved: tuple[str, ...] = ()  # while it plays for a tournament: whose each seat is
