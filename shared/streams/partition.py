"""What a service writes to use the runtime: the state behind one stream, and its handlers."""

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
    """Where a partition runs."""

    service: str
    name: str
    settings: Settings
    outbox: Outbox


class Partition(ABC):
    """It can be thrown away at any moment and rebuilt from its collections, here or elsewhere."""

    def __init__(self, context: PartitionContext) -> None:
        self.context = context
        self.outbox = context.outbox
        self.collections: list[Collection[Any, Any]] = []
        self.due_at = math.inf
        """When, by `time.monotonic`, `tick` is next wanted."""

    def collection(
        self, name: str, key_type: Callable[[str], K], value_type: type[V]
    ) -> Collection[K, V]:
        """Declares stored state. Call it in `__init__`."""
        key = collection_key(self.context.service, self.context.name, name)
        collection = Collection(key, key_type, value_type)
        self.collections.append(collection)
        return collection

    def restore(self) -> None:  # noqa: B027
        """Rebuilds indexes and timers once the collections are loaded."""

    @abstractmethod
    def handle(self, command: Command[Message]) -> None:
        """The command is done when this returns, unless it was handed on or deferred."""

    def tick(self, now: float) -> None:  # noqa: B027
        """Called once `due_at` has passed. It must set `due_at` again to be called again."""

    def commit_delay_s(self) -> float:
        """How long a batch that has sent nothing so far may stay open, to share a later commit."""
        return 0

    async def settle(self) -> None:  # noqa: B027
        """Runs after a batch and before its commit, for work outside Redis. It may be repeated."""

    def release(self) -> None:  # noqa: B027
        """This worker no longer owns the partition."""
