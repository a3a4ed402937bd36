"""Decides whether these players may start a match of their own now, and retries what had to wait.

A wish that has to wait stays in the realm's own records: a subscription, a ready table, a join.
The gate remembers who waits with whom, and has the realm look again once it would admit them.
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

_LOOK_FOR_ROOM_S = 0.5
_NO_ROOM = "unavailable"


class Waiting(Struct, gc=False):
    party: list[int]  # connections
    needs_room: bool
    code: str


class _LobbyInterface(Protocol[V]):
    """What the gate needs from its lobby."""

    visitors: Visitors[V]
    capacity: Capacity

    def holds(self, visitor: V) -> bool: ...

    def retry(self, visitor: V) -> None: ...

    def explain(self, visitor: V, reason: str) -> None: ...


class Gate(Generic[V]):
    """`starts` says that the step would start a match, and so needs room, unlike a mere join."""

    def __init__(self, partition: Partition, lobby: _LobbyInterface[V]) -> None:
        self._partition = partition
        self._lobby = lobby
        self._waiting = partition.collection("waiting", int, Waiting)
        self._has_swept = False

    def holds(self, visitor: V) -> bool:
        """Whether a tournament keeps it from other matches."""
        return self._lobby.holds(visitor)

    def objection(self, players: Iterable[V], *, starts: bool = True) -> Refused | None:
        if starts and (shortage := self._lobby.capacity.shortage):
            return Refused(_NO_ROOM, f"no new matches for now: {shortage}")
        if any(map(self.holds, players)):
            return Refused("tournament", "a tournament is on, and other matches wait until it ends")
        return None

    def require(self, players: Iterable[V] = (), *, starts: bool = True) -> None:
        """For a wish that the protocol can refuse. Without players, it asks only for room."""
        if objection := self.objection(players, starts=starts):
            raise Refusal(objection.code, objection.reason)

    def admit(self, players: Sequence[V], *, starts: bool = True) -> bool:
        """If not, each is shown why among the refused lines, and is retried later."""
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
            self._partition.due_at = min(self._partition.due_at, monotonic() + _LOOK_FOR_ROOM_S)
        return False

    def forget(self, conn: int) -> None:
        if conn in self._waiting:
            self._waiting.remove(conn)

    def tick(self, now: float) -> float:
        """Returns when it is next due."""
        visitors = self._lobby.visitors
        free = {
            conn
            for conn, waiting in self._waiting.items()
            if not self.objection(visitors.present(waiting.party), starts=waiting.needs_room)
        }
        for conn in free:
            self._waiting.remove(conn)
        if not self._has_swept:  # state that an earlier release stored has wishes without a record
            self._has_swept = True
            free |= {one.conn for one in visitors.all() if one.conn not in self._waiting}
        for visitor in sorted(visitors.present(free), key=lambda one: one.ordinal):
            self._lobby.retry(visitor)
        is_full = bool(self._waiting) and self._lobby.capacity.shortage
        return now + _LOOK_FOR_ROOM_S if is_full else math.inf
