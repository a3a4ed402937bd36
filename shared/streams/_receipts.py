"""A service answers a request from the API by storing a receipt, which the API polls for."""

from time import time

from msgspec import Struct

from games.messages import Refusal
from shared._names.mentions import Mentions
from shared.streams.partition import Partition

COLLECTION = "receipts"
_KEPT_MS = 30_000  # This is much longer than the API waits.


class Receipt(Struct, gc=False):
    at_ms: int
    value: int = 0  # This is the result of the request, such as an id, if it has one.
    refusal: str = ""  # If the request was refused, this is the code of the refusal.
    reason: str = ""


class Receipts:
    """Each receipt is stored under its request's id, in the same commit as the request's effect."""

    def __init__(self, partition: Partition) -> None:
        self._stored = partition.collection(COLLECTION, str, Receipt)

    def grant(self, request_id: str, value: int = 0) -> None:
        """Store that the request has succeeded."""
        self._put(request_id, Receipt(int(time() * 1000), value))

    def refuse(self, request_id: str, refusal: Refusal) -> None:
        event = refusal.event
        self._put(request_id, Receipt(int(time() * 1000), 0, event.code, event.reason))

    def erase(self, mentions: Mentions) -> None:
        """Replace each reason that contains a name which the admin has erased."""
        for id_, receipt in self._stored.items():
            if receipt.reason in mentions:
                receipt.reason = "it was refused"
                self._stored.save(id_)

    def _put(self, request_id: str, receipt: Receipt) -> None:
        for id_, earlier in list(self._stored.items()):
            if earlier.at_ms < receipt.at_ms - _KEPT_MS:
                self._stored.remove(id_)
        self._stored.put(request_id, receipt)
