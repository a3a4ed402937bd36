"""A partition is the state behind one stream, with the handlers that change it.

A service subclasses `Partition`, and a `Worker` then runs it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shared._messages.common import Command, Message
from shared._settings.models import Settings
from shared.streams.collection import Collection, K, V
from shared.streams.layout import collection_key
from shared.streams.outbox import Outbox


@dataclass(frozen=True)
class PartitionContext:
    """The context tells a partition which one it is, and gives it the settings and the outbox."""

    service: str
    name: str
    settings: Settings
    outbox: Outbox


class Partition(ABC):
    """A partition can be thrown away at any time, and any worker can rebuild it from Redis."""

    def __init__(self, context: PartitionContext) -> None:
        self.context = context
        self.outbox = context.outbox
        self.collections: list[Collection[Any, Any]] = []
        self.due_at = math.inf
        """`tick` is called at this time, which is a value of `time.monotonic`."""

    def collection(
        self, name: str, key_type: Callable[[str], K], value_type: type[V]
    ) -> Collection[K, V]:
        """Declare a part of the stored state. Call this in `__init__`."""
        key = collection_key(self.context.service, self.context.name, name)
        collection = Collection(key, key_type, value_type)
        self.collections.append(collection)
        return collection

    def restore(self) -> None:  # noqa: B027
        """Rebuild indexes and timers after the collections have been loaded."""

    @abstractmethod
    def handle(self, command: Command[Message]) -> None:
        """Handle a command. It is done when this returns, unless it was handed on or deferred."""

    def tick(self, now: float) -> None:  # noqa: B027
        """Do the work that is due at `due_at`. Set `due_at` again to be called again."""

    def commit_delay_s(self) -> float:
        """Return how long a batch with nothing to send may wait, so that it shares a commit."""
        return 0

    async def settle(self) -> None:  # noqa: B027
        """Do work outside Redis, after a batch and before its commit. It may run more than once."""

    def release(self) -> None:  # noqa: B027
        """Clean up, because this worker no longer owns the partition."""
