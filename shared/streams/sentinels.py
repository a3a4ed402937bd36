"""This module follows which Redis the Sentinels name as the primary. It decides nothing itself."""

import asyncio
import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any

from redis.asyncio import Redis
from redis.asyncio.connection import parse_url
from redis.asyncio.sentinel import Sentinel
from redis.exceptions import RedisError

from shared._monitoring.logs import log
from shared.streams.lookups import require_known
from shared.streams.replicas import Replicas
from shared.streams.sentinel_url import Address, SentinelUrl, parse, shown

_POLL_S = 0.25
_ANSWER_S = 1.0
_UNUSED_S = 10.0


@dataclass(frozen=True)
class View:
    """A view is one Sentinel's answer about the primary."""

    asked_at: float
    primary: Address
    epoch: int
    is_failing: bool  # If true, the Sentinel thinks that the primary is down, or is replacing it.
    # The Sentinel's last reply from the primary came at this time or a little later.
    heard_at: float
    sentinels: int
    replicas: int  # This count includes the replicas that are down.


@dataclass(frozen=True)
class Silence:
    """A Sentinel has not answered."""

    noticed_at: float
    cause: str


class Primary:
    def __init__(self, watch: "Watch", address: Address, least: int, *, is_new: bool) -> None:
        self.address = address
        self.url = watch.url.of_primary(address)
        self.replicas = Replicas(least, self, is_new=is_new) if least else None
        self.on_replaced: set[Callable[[], None]] = set()
        self._answers = watch.answers
        self._confirmed_at = -math.inf

    def doubt(self, since: float, have: int, *, is_strict: bool) -> str:
        """Return why this Redis may no longer be the primary, or "" if there is no such reason.

        No Sentinel may name another primary or be replacing this one. If `is_strict`, most
        Sentinels must also have heard from the primary after `since`. That is required too if they
        know more replicas than we `have`, because a missing replica may be the primary by now.
        """
        views = []
        for sentinel, answer in self._answers.items():
            if isinstance(answer, View) and answer.asked_at >= since:
                views.append(answer)
            elif not (isinstance(answer, Silence) and answer.noticed_at >= since):
                return f"the Sentinel at {shown(sentinel)} has not answered yet"
        epoch = max((view.epoch for view in views), default=0)
        views = [view for view in views if view.epoch == epoch]
        if any(view.primary != self.address for view in views):
            return "the Sentinels name another primary"
        if any(view.is_failing for view in views):
            return "the Sentinels are replacing the primary"
        known = max((view.sentinels for view in views), default=len(self._answers))
        is_strict = is_strict or any(view.replicas > have for view in views)
        needed = min(known // 2 + 1, len(self._answers)) if is_strict else 0
        if (confirming := sum(view.heard_at >= since for view in views)) < needed:
            return f"{confirming} Sentinels confirm the primary, and {needed} must"
        if needed and self._confirmed_at < since:
            self._confirmed_at = monotonic()
        # A Sentinel may have begun a failover just before the others heard from the primary again.
        if needed and any(view.asked_at < self._confirmed_at for view in views):
            return "a Sentinel has not answered since most confirmed the primary"
        return ""


class Watch:
    """This class asks all Sentinels at once, because one that is cut off names the old primary."""

    def __init__(self, url: SentinelUrl, least: int) -> None:
        self.url = url
        self.answers: dict[Address, View | Silence | None] = dict.fromkeys(url.sentinels)
        self._least = least
        self._primary: Primary | None = None
        self._epoch = 0
        self._has_answer = asyncio.Event()
        self._used_at = monotonic()
        self._waiting = 0
        options = _client_options(url)
        self._clients = Sentinel(url.sentinels, sentinel_kwargs=options).sentinels
        self.task = asyncio.get_running_loop().create_task(self._run())

    async def primary(self) -> Primary:
        """Return the primary. While no Sentinel answers, return the one that they named last."""
        self._used_at = monotonic()
        while self._primary is None:
            silences = {at: one for at, one in self.answers.items() if isinstance(one, Silence)}
            if len(silences) == len(self.answers):
                causes = "; ".join(f"{shown(at)}: {one.cause}" for at, one in silences.items())
                raise ConnectionError(f"no Sentinel names a primary; {causes}")
            await self._next_answer()
        return self._primary

    async def hear_all(self) -> dict[Address, View | Silence]:
        while None in self.answers.values():
            await self._next_answer()
        return {at: answer for at, answer in self.answers.items() if answer}

    async def _next_answer(self) -> None:
        self._has_answer.clear()
        self._waiting += 1
        try:
            await self._has_answer.wait()
        finally:
            self._waiting -= 1

    async def _run(self) -> None:
        await asyncio.gather(*map(self._follow, self.url.sentinels, self._clients))

    def _is_wanted(self) -> bool:
        if self._waiting or (self._primary is not None and self._primary.on_replaced):
            self._used_at = monotonic()
        return monotonic() < self._used_at + _UNUSED_S

    async def _follow(self, sentinel: Address, client: Redis) -> None:
        task = asyncio.current_task()
        assert task is not None
        try:
            while not task.cancelling():  # redis-py can lose a cancellation.
                try:
                    async with asyncio.timeout(_ANSWER_S):
                        if not isinstance(self.answers[sentinel], View):
                            await require_known(sentinel[0])
                        self.answers[sentinel] = await self._ask(client)
                # One Sentinel's bad answer must not stop us from asking the others.
                except Exception as error:
                    cause = str(error).rstrip(".") or "no answer"
                    self.answers[sentinel] = Silence(monotonic(), cause)
                self._choose()
                self._has_answer.set()
                if not self._is_wanted():
                    self.task.cancel()
                await asyncio.sleep(_POLL_S)
        finally:
            with contextlib.suppress(RedisError, OSError):
                await client.aclose()

    async def _ask(self, client: Any) -> View:
        asked_at = monotonic()
        state = await client.sentinel_master(self.url.name)
        primary = named = (state["ip"], int(state["port"]))
        is_replacing = "failover_in_progress" in state["flags"]
        # The Sentinel that leads a failover reports the promotion only through this command.
        if is_replacing:
            host, port = await client.sentinel_get_master_addr_by_name(self.url.name)
            primary = (host, int(port))
        return View(
            asked_at,
            primary,
            int(state["config-epoch"]),
            primary == named and (is_replacing or state["is_odown"]),
            asked_at - int(state["last-ok-ping-reply"]) / 1000,
            int(state["num-other-sentinels"]) + 1,
            int(state["num-slaves"]),
        )

    def _choose(self) -> None:
        views = [answer for answer in self.answers.values() if isinstance(answer, View)]
        if not views:
            return
        former = self._primary
        newest = max(
            views, key=lambda view: (view.epoch, former and view.primary == former.address)
        )
        # Epochs fall only when the Sentinels are set up again.
        if newest.epoch < self._epoch and 2 * len(views) <= len(self.answers):
            return
        is_new = former is not None and newest.epoch > self._epoch
        self._epoch = newest.epoch
        if former is None or former.address != newest.primary:
            self._primary = Primary(self, newest.primary, self._least, is_new=is_new)
            if former is not None:
                log.warning("Redis has a new primary", address=shown(newest.primary))
                for cut_off in list(former.on_replaced):
                    cut_off()


def _client_options(url: SentinelUrl) -> dict[str, Any]:
    """Return the options for connecting to a Sentinel. It uses TLS if the primary does."""
    primary = url.of_primary(url.sentinels[0])
    tls = {key: value for key, value in parse_url(primary).items() if key.startswith("ssl_")}
    plain = {"decode_responses": True, "protocol": 2, "socket_timeout": None}
    return {**tls, "ssl": primary.startswith("rediss:"), **url.sentinel_login, **plain}


_watches: dict[tuple[asyncio.AbstractEventLoop, str, int], Watch] = {}


def watch_of(url: str, least: int) -> Watch:
    """Return the one `Watch` that this event loop has for the URL.

    The watch ends with its loop, or when no link has needed it for a while.
    """
    key = (asyncio.get_running_loop(), url, least)
    for known, watch in list(_watches.items()):
        if watch.task.done() or watch.task.cancelling():
            _watches.pop(known, None)
    if key not in _watches:
        _watches[key] = Watch(parse(url), least)
    return _watches[key]
