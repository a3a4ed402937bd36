"""This module stores a realm's tournaments and their pairings (planned matches) in Redis.

It keeps the current tournament, and the finished ones that have not been copied to SQL yet.
"""

from operator import attrgetter
from time import time

from games.messages import Refusal
from shared._storage.matches import next_match_id
from shared.streams.partition import Partition
from shared.tournaments.records import Pairing, Tournament

_MAX_UNARCHIVED = 20


def now_ms() -> int:
    return int(time() * 1000)


class TournamentStore:
    def __init__(self, partition: Partition) -> None:
        self._tournaments = partition.collection("tournaments", int, Tournament)
        self._pairings = partition.collection("pairings", str, Pairing)
        self.current: Tournament | None = None
        self.pairings: list[Pairing] = []  # These belong to the current tournament.
        self.open: dict[str, Pairing] = {}  # These pairings are pending or being played.

    def restore(self) -> None:
        self.current = next(
            (stored for stored in self._tournaments.values() if not stored.is_over), None
        )
        if self.current:
            self.pairings = sorted(self._pairings_of(self.current.id), key=attrgetter("order"))
            self.open = {pairing.key: pairing for pairing in self.pairings if pairing.is_open}

    def next_id(self, game: str) -> int:
        if self.current:
            state = f"{self.current.id} is {self.current.status}"
            raise Refusal("conflict", f"tournament {state}; let it finish, or cancel it")
        if len(self._tournaments) >= _MAX_UNARCHIVED:
            raise Refusal("unavailable", "too many tournaments are waiting for the SQL database")
        return next_match_id(max(self._tournaments, default=0), game, now_ms())

    def begin(self, tournament: Tournament) -> None:
        self.current = tournament
        self.save(tournament)

    def require_current(self, id_: int) -> Tournament:
        if self.current is None or self.current.id != id_:
            raise Refusal("conflict", f"tournament {id_} is over")
        return self.current

    def save(self, tournament: Tournament) -> None:
        self._tournaments.put(tournament.id, tournament)

    def add_pairing(self, pairing: Pairing) -> None:
        self.pairings.append(pairing)
        self.save_pairing(pairing)

    def remove_pairings(self, pairings: list[Pairing]) -> None:
        keys = {pairing.key for pairing in pairings}
        self.pairings = [pairing for pairing in self.pairings if pairing.key not in keys]
        for key in keys:
            self._pairings.remove(key)
            self.open.pop(key, None)

    def save_pairing(self, pairing: Pairing) -> None:
        self._pairings.put(pairing.key, pairing)
        if pairing.is_open:
            self.open[pairing.key] = pairing
        else:
            self.open.pop(pairing.key, None)

    def playing(self, match: int) -> Pairing | None:
        return next((pairing for pairing in self.open.values() if pairing.match == match), None)

    def close(self, tournament: Tournament) -> None:
        tournament.ended_ms, tournament.stranded, tournament.waiting_for = now_ms(), [], []
        tournament.held_by = None
        # The players' network addresses are not kept after the tournament.
        for entrant in tournament.roster:
            entrant.address = ""
        self.save(tournament)
        self.current, self.pairings = None, []

    def mark_voided(self, id_: int, voided: list[int], removed: list[int]) -> None:
        """Store which matches are voided, unless the tournament has already moved to SQL."""
        if tournament := self._tournaments.get(id_):
            tournament.voided, tournament.removed = voided, removed
            self.save(tournament)

    def forget(self, id_: int) -> None:
        if id_ in self._tournaments and self._tournaments[id_].is_over:
            self._tournaments.remove(id_)
            for pairing in self._pairings_of(id_):
                self._pairings.remove(pairing.key)

    def _pairings_of(self, id_: int) -> list[Pairing]:
        return [pairing for pairing in self._pairings.values() if pairing.tournament == id_]
