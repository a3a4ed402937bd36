"""Settles whether a taken name is still in use: its holder's link may have died without a close.

The command that asks for the name is held while the holder's gateway probes the link. It runs
again once the holder has answered or is gone.
"""

import math
from time import monotonic

from msgspec import Struct

from shared._messages.common import Message
from shared._storage.packing import encode, message_decoder
from shared.streams.layout import stream
from shared.streams.partition import Partition

_PATIENCE_S = 10  # for a gateway that does not report; the holder then keeps the name


class Claim(Struct, gc=False):
    holder: int
    command: bytes
    is_settled: bool = False  # and its command is on the way back


class Claims:
    def __init__(self, partition: Partition) -> None:
        self._partition = partition
        self._claims = partition.collection("claims", int, Claim)  # by claimant
        self._probed = partition.collection("probed", int, bool)
        self._give_up_at: dict[int, float] = {}  # by probed connection

    def restore(self) -> None:
        self._give_up_at = dict.fromkeys(self._probed, monotonic() + _PATIENCE_S)

    def probe(self, conn: int) -> None:
        """Has the connection dropped if its link is dead."""
        if conn not in self._probed:
            self._probed.put(conn, True)
            self._give_up_at[conn] = at = monotonic() + _PATIENCE_S
            self._partition.due_at = min(self._partition.due_at, at)
            self._partition.outbox.to(conn).probe = True

    def is_probed(self, conn: int) -> bool:
        return conn in self._probed

    def hold(self, claimant: int, holder: int | None, command: Message) -> bool:
        """Whether the command has been put aside. It is, once, if the name has a holder."""
        if claimant in self._claims:
            self._claims.remove(claimant)
            return False
        if holder is None or holder == claimant:
            return False
        self._partition.outbox.defer()
        self._claims.put(claimant, Claim(holder, encode(command)))
        self.probe(holder)
        return True

    def settle(self, holder: int) -> None:
        if holder not in self._probed:
            return
        self._probed.remove(holder)
        del self._give_up_at[holder]
        lobby = stream("lobby", self._partition.context.name)
        for claimant, claim in self._claims.items():
            if claim.holder == holder and not claim.is_settled:
                claim.is_settled = True
                self._claims.save(claimant)
                command = message_decoder().decode(claim.command)
                self._partition.outbox.resume(lobby, claimant, command)

    def forget(self, conn: int) -> None:
        """The connection has gone."""
        self.settle(conn)
        if conn in self._claims and not self._claims.remove(conn).is_settled:
            self._partition.outbox.finish(conn)

    def tick(self, now: float) -> float:
        """Returns when it is next due."""
        for conn in [conn for conn, at in self._give_up_at.items() if at <= now]:
            self.settle(conn)
        return min(self._give_up_at.values(), default=math.inf)
