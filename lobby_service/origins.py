"""Where each connection came from. It is stored apart, since only the admin may see it."""

from functools import lru_cache

from shared._storage.lobby_records import Origin
from shared.streams.partition import Partition

_shared_origin = lru_cache(256)(Origin)  # many come from one address, and none is changed in place


class Origins:
    def __init__(self, partition: Partition) -> None:
        self._stored = partition.collection("origins", int, Origin)

    def __getitem__(self, conn: int) -> Origin:
        return self._stored.get(conn) or Origin()

    def add(self, conn: int, address: str) -> None:
        self._stored.put(conn, _shared_origin(address))

    def note_naming(self, conn: int, moment: int) -> None:
        self._stored.put(conn, Origin(self[conn].address, moment))

    def remove(self, conn: int) -> None:
        if conn in self._stored:
            self._stored.remove(conn)
