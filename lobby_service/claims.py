"""This module finds out whether a name that is taken is still in use.

The connection that has the name (the holder) may have died without being closed. So when another
connection (the claimant) asks for the name, its command is put aside while the holder's gateway
probes the holder, which means that it tests the connection. The command runs again when the holder
has answered or is gone.
"""

import math
from time import monotonic

from msgspec import Struct

from shared._messages.common import Message
from shared._storage.packing import encode, message_decoder
from shared.streams.layout import stream
from shared.streams.partition import Partition

# If the gateway does not report on a probe within this time, the holder keeps the name.
_PROBE_TIMEOUT_S = 10


class Claim(Struct, gc=False):
    """A claim is a command that asks for a name and waits until the name's holder is probed."""

    holder: int
    command: bytes
    # This is true once the probe is over and the command has been sent to the lobby again.
    is_settled: bool = False


class Claims:
    def __init__(self, partition: Partition) -> None:
        self._partition = partition
        # The key is the claimant's connection.
        self._claims = partition.collection("claims", int, Claim)
        self._probed = partition.collection("probed", int, bool)
        self._give_up_at: dict[int, float] = {}  # The key is the probed connection.

    def restore(self) -> None:
        self._give_up_at = dict.fromkeys(self._probed, monotonic() + _PROBE_TIMEOUT_S)

    def probe(self, conn: int) -> None:
        """Ask the gateway to test the connection, and to close it if it is dead."""
        if conn not in self._probed:
            self._probed.put(conn, True)
            self._give_up_at[conn] = at = monotonic() + _PROBE_TIMEOUT_S
            self._partition.due_at = min(self._partition.due_at, at)
            self._partition.outbox.to(conn).probe = True

    def is_probed(self, conn: int) -> bool:
        return conn in self._probed

    def hold(self, claimant: int, holder: int | None, command: Message) -> bool:
        """Put the command aside if another connection holds the name, and return true if so.

        A command is put aside only once. When it comes the second time, the result is false.
        """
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
        """End the probe of a holder, and run the commands that waited for it again."""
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
        """Remove the probe and the claim of a connection that has closed."""
        self.settle(conn)
        if conn in self._claims and not self._claims.remove(conn).is_settled:
            self._partition.outbox.finish(conn)

    def tick(self, now: float) -> float:
        """End the probes that have timed out, and return the time at which to call this again."""
        for conn in [conn for conn, at in self._give_up_at.items() if at <= now]:
            self.settle(conn)
        return min(self._give_up_at.values(), default=math.inf)
