"""This module stores the address from which each connection came.

The address is stored apart from the visitor's record, because only the admin may see it.
"""

from functools import lru_cache

from shared._storage.lobby_records import Origin
from shared.streams.partition import Partition

# Many connections come from one address. They can share one `Origin` object, because no code
# changes such an object.
_shared_origin = lru_cache(256)(Origin)


class Origins:
    def __init__(self, partition: Partition) -> None:
        self._stored = partition.collection("origins", int, Origin)

    def __getitem__(self, conn: int) -> Origin:
        return self._stored.get(conn) or Origin()

    def add(self, conn: int, address: str) -> None:
        self._stored.put(conn, _shared_origin(address))

    def note_naming(self, conn: int, moment: int) -> None:
        """Store when the connection took its name. `moment` comes from `Roster.moment`."""
        self._stored.put(conn, Origin(self[conn].address, moment))

    def remove(self, conn: int) -> None:
        if conn in self._stored:
            self._stored.remove(conn)
