"""These are the steps of a batch that do not depend on where it is stored.

A `Worker` takes these steps and then commits to Redis. The workbench's private server takes the
same steps and commits in memory.
"""

import math
from collections.abc import Callable

from shared._messages.common import Command, Message
from shared.streams.outbox import Outbox
from shared.streams.partition import Partition


def run_command(
    outbox: Outbox, command: Command[Message], handle: Callable[[Command[Message]], None]
) -> None:
    """Call the handler, and mark the command as done unless it was handed on or deferred."""
    conn = outbox.waiting = command.conn
    told = outbox.told(conn) if conn in outbox.deliveries else 0
    handle(command)
    if conn:
        outbox.conclude(conn, told)
    outbox.waiting = 0


def run_timer(partition: Partition, now: float) -> None:
    """Run the partition's timer, which is due. The partition says when it is due again."""
    partition.due_at = math.inf
    partition.tick(now)
