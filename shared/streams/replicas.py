"""This module waits until no failover can undo what a link has written or read.

Redis's `WAIT` covers only the writes of its own connection. So a link first makes a small write,
the mark. Replicas get all writes in order, so a replica that has the mark also has all that the
link can have read.

`WAIT` also counts any replica, but Sentinel may promote one that was not counted. The old primary
and its remaining replica would then still satisfy `WAIT 1`. So under Sentinel we wait for every
replica that keeps up. We go on with fewer only when the Sentinels confirm that no failover has
promoted the missing one.
"""

import math
from collections.abc import Awaitable, Callable
from time import monotonic
from typing import Any, Protocol

from shared._monitoring.logs import log
from shared.streams import scripts

_STEP_MS = 100
_LAG_S = 0.5  # A replica that is further behind than this does not keep up.
_TIMEOUT_S = 2.0  # This allows for two of the Sentinels' pings, which come once a second.

Pipeline = Callable[..., Awaitable[list[Any]]]


class TooFewReplicas(ConnectionError):
    """Callers treat this error as an outage of Redis, although the link still works."""


class Witness(Protocol):
    """This is what `Replicas` needs from the Sentinels."""

    def doubt(self, since: float, have: int, *, is_strict: bool) -> str:
        """Return why this Redis may no longer be the primary, or "" if there is no such reason.

        Only what was learnt after the time `since` counts. `have` is how many replicas are up to
        date.
        """


class Replicas:
    """This class follows the replicas of one primary. All links of a process can share it."""

    def __init__(self, least: int, witness: Witness | None = None, *, is_new: bool = False) -> None:
        """`is_new` means that we saw this primary's promotion, so no other failover has begun."""
        self._least = self._awaited = least
        self._witness = witness
        self._is_trusted = is_new or witness is None
        self._counted_at = self._broken_at = -math.inf
        self._offset: float = 0  # This was the primary's replication offset at the last count.
        self._held_up_since: float | None = None

    def distrust(self) -> None:
        """Note that a link has broken. The primary may have restarted while a failover began."""
        self._is_trusted, self._broken_at = self._witness is None, monotonic()

    async def confirm(self, pipeline: Pipeline, commands: tuple[Any, ...]) -> list[Any]:
        if self._witness is not None and monotonic() >= self._counted_at + _LAG_S:
            self._count(*(await pipeline(("ROLE",)))[0])
        mark = ("EVALSHA", scripts.MARK, 0)
        *replies, _, have = await pipeline(*commands, mark, ("WAIT", self._awaited, _STEP_MS))
        while reason := self._reason_to_wait(have):
            if self._held_up_s() > _TIMEOUT_S:
                raise TooFewReplicas(reason)
            # With enough replicas this would return at once, so ask for one more.
            (have,) = await pipeline(("WAIT", max(self._awaited, have + 1), _STEP_MS))
        self._held_up_since = None
        # We have just left out a replica. Count now, or a quiet process would not notice its
        # return.
        if self._offset == math.inf:
            self._count(*(await pipeline(("ROLE",)))[0])
        return replies

    def _count(self, role: bytes, offset: Any = 0, replicas: Any = (), *_: Any) -> None:
        if role != b"master":
            raise ConnectionError("the primary that the Sentinels name has become a replica")
        keeping_up = sum(int(acknowledged) >= self._offset for *_, acknowledged in replicas)
        self._awaited = max(self._awaited, keeping_up)
        self._counted_at, self._offset = monotonic(), offset

    def _held_up_s(self) -> float:
        if self._held_up_since is None:
            self._held_up_since = monotonic()
        return monotonic() - self._held_up_since

    def _reason_to_wait(self, have: int) -> str:
        is_short = have < self._awaited
        if self._is_trusted and not is_short:
            return ""
        if have < self._least or self._witness is None:
            return (
                f"too few replicas of Redis are up to date: {have}, "
                f"and streams.replicas asks for {self._least}"
            )
        held_up_s = self._held_up_s()
        if is_short and held_up_s < _LAG_S:
            return "a replica of Redis is late"
        since = max(monotonic() - min(held_up_s, 2 * _TIMEOUT_S), self._broken_at)
        if doubt := self._witness.doubt(since, have, is_strict=is_short):
            return f"a replica of Redis may have been promoted: {doubt}"
        if is_short:
            log.warning("a replica of Redis does not keep up; going on without it", left=have)
            self._awaited, self._offset = have, math.inf
        self._is_trusted = True
        return ""
