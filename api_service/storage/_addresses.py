"""This module reads the addresses from which matches were played, and deletes the old ones."""

from time import monotonic, time

from sqlalchemy import Connection, Engine

from api_service.storage.bulk import run
from api_service.storage.database import writing
from shared._storage.matches import first_match_id_at

_SEATS_PER_STEP = 20_000
# A restore can bring old addresses back, so all seats are looked at again after this long.
_START_AGAIN_S = 3600


def first_match_with_addresses(days: float) -> int:
    """Return the lowest id of a match whose addresses may still be kept."""
    return first_match_id_at(int((time() - days * 86_400) * 1000))


def of_match(connection: Connection, match_id: int) -> list[tuple[str, str]]:
    """Return the player and the addresses of each seat. The list is empty for an unknown match."""
    seats = "SELECT player, address FROM seats WHERE match_id = :id ORDER BY seat"
    return [(player, address or "") for player, address in run(connection, seats, id=match_id)]


class AddressExpiry:
    def __init__(self, days: float) -> None:
        self._days = days
        self._done_to = -1  # No match up to this id has an address any more.
        self._started_at = monotonic()

    def step(self, engine: Engine) -> bool:
        """Delete the next old addresses. Return true if there may be more to delete."""
        if monotonic() > self._started_at + _START_AGAIN_S:
            self._done_to, self._started_at = -1, monotonic()
        bounds = {"after": self._done_to, "before": first_match_with_addresses(self._days)}
        next_seats = (
            "SELECT match_id, address FROM seats WHERE match_id > :after AND match_id < :before "
            "ORDER BY match_id LIMIT :n"
        )
        with engine.connect() as connection:
            summary = f"SELECT max(match_id), count(*), count(address) FROM ({next_seats}) AS s"
            last, seats, addresses = run(connection, summary, n=_SEATS_PER_STEP, **bounds).one()
        if addresses:
            with writing(engine) as connection:
                in_step = "match_id > :after AND match_id <= :last AND address IS NOT NULL"
                forget = f"UPDATE seats SET address = NULL WHERE {in_step}"
                run(connection, forget, after=self._done_to, last=last)
        self._done_to = last or self._done_to
        return bool(seats == _SEATS_PER_STEP)
