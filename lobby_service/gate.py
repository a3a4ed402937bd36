"""The gate decides whether players may start a match outside a tournament at this moment.

They may not if a tournament reserves one of them, or if the server has no room (storage space) for
another match. A request that has to wait stays in the lobby's own records, for example as a
subscription, a table whose players are ready, or a request to join. The gate remembers who waits
with whom, and tells the lobby to try again as soon as those players are allowed to play.
"""

import math
from collections.abc import Iterable, Sequence
from time import monotonic
from typing import Generic, Protocol

from msgspec import Struct

from games.messages import Refusal, Refused
from lobby_service.capacity import Capacity
from lobby_service.visitors import V, Visitors
from shared.streams.partition import Partition

_ROOM_CHECK_INTERVAL_S = 0.5
_NO_ROOM = "unavailable"


class Waiting(Struct, gc=False):
    """This record says why a player waits at the gate, and together with whom."""

    party: list[int]  # These are the connections of all who want to play together.
    needs_room: bool
    code: str


class _LobbyInterface(Protocol[V]):
    """The gate needs these parts of its lobby. `ManagedLobby` implements them."""

    visitors: Visitors[V]
    capacity: Capacity

    def holds(self, visitor: V) -> bool: ...

    def retry(self, visitor: V) -> None: ...

    def explain(self, visitor: V, reason: str) -> None: ...


class Gate(Generic[V]):
    """The gate lets players through to a match, or refuses them, or makes them wait.

    In its methods, `starts` is true if the players' request would start a match, which needs
    storage space. It is false if they only join a table.
    """

    def __init__(self, partition: Partition, lobby: _LobbyInterface[V]) -> None:
        self._partition = partition
        self._lobby = lobby
        self._waiting = partition.collection("waiting", int, Waiting)
        self._has_retried_everyone = False

    def holds(self, visitor: V) -> bool:
        """Return true if a tournament keeps the visitor out of other matches."""
        return self._lobby.holds(visitor)

    def objection(self, players: Iterable[V], *, starts: bool = True) -> Refused | None:
        """Return the reason why the players may not go on, or None if they may."""
        if starts and (shortage := self._lobby.capacity.shortage):
            return Refused(_NO_ROOM, f"no new matches for now: {shortage}")
        if any(map(self.holds, players)):
            return Refused("tournament", "a tournament is on, and other matches wait until it ends")
        return None

    def require(self, players: Iterable[V] = (), *, starts: bool = True) -> None:
        """Raise `Refusal` unless the players may go on.

        Use this for a request that the protocol can refuse. Without players, it checks only that
        the server has room for a match.
        """
        if objection := self.objection(players, starts=starts):
            raise Refusal(objection.code, objection.reason)

    def admit(self, players: Sequence[V], *, starts: bool = True) -> bool:
        """Return true if the players may go on, and otherwise make them wait.

        The reason for waiting is added to each player's log of refused lines. The gate calls the
        lobby's `retry` for each of them when the reason is gone.
        """
        objection = self.objection(players, starts=starts)
        if objection is None:
            return True
        waiting = Waiting([player.conn for player in players], starts, objection.code)
        for player in players:
            if (before := self._waiting.get(player.conn)) != waiting:
                self._waiting.put(player.conn, waiting)
                if before is None or before.code != objection.code:
                    self._lobby.explain(player, objection.reason)
        if objection.code == _NO_ROOM:
            self._partition.due_at = min(
                self._partition.due_at, monotonic() + _ROOM_CHECK_INTERVAL_S
            )
        return False

    def forget(self, conn: int) -> None:
        if conn in self._waiting:
            self._waiting.remove(conn)

    def tick(self, now: float) -> float:
        """Retry the players who need not wait any longer. Return the time of the next check."""
        visitors = self._lobby.visitors
        free = {
            conn
            for conn, waiting in self._waiting.items()
            if not self.objection(visitors.present(waiting.party), starts=waiting.needs_room)
        }
        for conn in free:
            self._waiting.remove(conn)
        # Data stored by an earlier release can hold waiting requests that have no `Waiting` record.
        # So the first tick also retries every visitor who has no such record.
        if not self._has_retried_everyone:
            self._has_retried_everyone = True
            free |= {
                visitor.conn for visitor in visitors.all() if visitor.conn not in self._waiting
            }
        for visitor in sorted(visitors.present(free), key=lambda visitor: visitor.ordinal):
            self._lobby.retry(visitor)
        is_full = bool(self._waiting) and self._lobby.capacity.shortage
        return now + _ROOM_CHECK_INTERVAL_S if is_full else math.inf
