"""This module decides when the time for a turn is up.

A worker's own timer only says when to ask. The worker then asks each player's gateway how long its
client has had the prompt (the message that asks for a move). The gateway first passes on what that
client has already sent, and then answers. So a move is timed by its arrival, the clocks of two
machines are never compared, and nobody loses on time while their gateway is down.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

_ASK_AGAIN_S = 1.0


@dataclass(slots=True)
class _Clock:
    ask_at: float
    # This is the time of the clock's one valid heap entry. Entries with other times are outdated.
    queued_at: float = math.inf
    # These are the connections whose gateway has confirmed that the time is up.
    expired_for: set[int] | None = field(default=None)


class Clocks:
    """This class knows, for each match, when to ask the gateways whether the time is up."""

    def __init__(self) -> None:
        self._clocks: dict[int, _Clock] = {}
        self._heap: list[tuple[float, int]] = []

    @property
    def next_at(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def start(self, match: int, ask_at: float) -> None:
        clock = self._clocks.get(match)
        if clock is None:
            clock = self._clocks[match] = _Clock(ask_at)
        clock.expired_for = None
        clock.ask_at = ask_at
        if ask_at < clock.queued_at:
            self._schedule(match, clock, ask_at)

    def stop(self, match: int) -> None:
        self._clocks.pop(match, None)

    def ask_later(self, match: int, ask_at: float) -> None:
        self._schedule(match, self._clocks[match], ask_at)

    def ask_by(self, match: int, ask_at: float) -> None:
        """Make sure that the gateways are asked at `ask_at` or earlier."""
        self.ask_later(match, min(ask_at, self._clocks[match].ask_at))

    def confirm(self, match: int, conn: int) -> None:
        """Record that the gateway of the connection `conn` says that the time is up."""
        clock = self._clocks[match]
        clock.expired_for = (clock.expired_for or set()) | {conn}

    def unconfirmed(self, match: int, conns: list[int]) -> list[int]:
        """Return the connections whose gateway has not yet said that the time is up."""
        expired_for = self._clocks[match].expired_for or ()
        return [conn for conn in conns if conn and conn not in expired_for]

    def due(self, now: float) -> Iterator[int]:
        """Yield the id of each match whose gateways must be asked.

        A match is due again every second, until its clock is restarted or stopped.
        """
        popped = []
        while self._heap and self._heap[0][0] <= now:
            popped.append(heapq.heappop(self._heap))
        for queued_at, match in popped:
            clock = self._clocks.get(match)
            if clock is None or clock.queued_at != queued_at:
                continue
            clock.queued_at = math.inf
            is_due = clock.ask_at <= now
            self._schedule(match, clock, now + _ASK_AGAIN_S if is_due else clock.ask_at)
            if is_due:
                yield match

    def _schedule(self, match: int, clock: _Clock, ask_at: float) -> None:
        # A move usually makes the deadline later. The old heap entry then stays, and `due` replaces
        # it when its time comes. This saves a heap operation per move.
        clock.ask_at = ask_at
        if ask_at < clock.queued_at:
            clock.queued_at = ask_at
            heapq.heappush(self._heap, (ask_at, match))
