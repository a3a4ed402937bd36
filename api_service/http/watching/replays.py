"""This module works out the positions of a finished match by running its rules again."""

import asyncio
import gzip
from collections.abc import Iterator
from typing import Any

import msgspec
from sqlalchemy import Engine
from sqlmodel import Session

from api_service import _schemas as schemas
from api_service.http.watching.views import EncodedView, changes, encode_view
from api_service.storage import history
from games import causes
from games.chance import Chance
from games.contract import Rules, Step
from shared._games.catalogue import Removed
from shared._messages.common import Message
from shared._storage.matches import LoggedStep, Replay, rules_of
from shared._storage.packing import encode, steps_of

MAX_BYTES = 32 << 20  # This limits the frames of one replay, because a browser holds them all.
_CACHE_SIZE = 8  # Replays are cached because a class often opens the same one at the same time.


class _Diverged(Exception):
    """The current rules produce other events than the match's log holds."""


def _run_again(
    rules: Rules[Any, Any], replay: Replay
) -> Iterator[tuple[LoggedStep[Message], Step, Any]]:
    """Yield each step of the match with the state after it.

    The next step changes that state object in place.
    """
    chance, names, state = Chance(replay.seed), replay.names, None
    for logged in steps_of(replay):
        step = Step(names, chance)
        try:
            if isinstance(logged.cause, causes.Start):
                state = rules.start(msgspec.convert(replay.options, rules.options_type), step)
            else:
                causes.apply(rules, state, logged.seat, logged.cause, step)
        except Exception as error:
            raise _Diverged from error
        if _plain(step.events) != _plain(logged.events):
            raise _Diverged
        names = list(step.names)
        yield logged, step, state


def _plain(events: object) -> Any:
    """Return the events as plain data for comparing. Storing them turns tuples into lists."""
    return msgspec.msgpack.decode(encode(events))


def final_view(match_id: int, replay: Replay | None) -> dict[str, Any] | None:
    """Return the view of the match's last position, or None if the log does not lead there."""
    if replay is None or replay.truncated or isinstance(rules_of(match_id), Removed):
        return None
    rules = rules_of(match_id)
    try:
        states = [state for _, _, state in _run_again(rules, replay)]
    except _Diverged:
        return None
    return rules.view(states[-1], reveal=True) if states else None


def frames(match_id: int, replay: Replay | None) -> tuple[list[msgspec.Raw], schemas.Stop | None]:
    """Return the encoded `schemas.Frame` objects, and the reason if they end too early."""
    if replay is None:
        return [], "lost"
    rules, size = rules_of(match_id), 0
    if isinstance(rules, Removed):
        return [], "not_installed"
    encoded: list[msgspec.Raw] = []
    names: list[str] = []
    shown: EncodedView = {}
    try:
        for logged, step, state in _run_again(rules, replay):
            view = encode_view(rules.view(state, reveal=True))
            frame = {
                "at_ms": logged.at_ms,
                "seat": logged.seat if logged.seat >= 0 else None,
                "cause": logged.cause,
                "names": None if step.names == names else step.names,
                "changes": changes(shown, view),
                "events": [
                    {"seats": history.seats_in(audience, replay), "event": event}
                    for audience, event in logged.events
                ],
            }
            encoded.append(msgspec.Raw(msgspec.json.encode(frame)))
            names, shown, size = list(step.names), view, size + len(encoded[-1])
            if size > MAX_BYTES:
                return encoded, "too_long"
    except _Diverged:
        return encoded, "rules_changed"
    return encoded, "too_long" if replay.truncated else None


class Replays:
    """This class builds and caches replays.

    It builds one at a time, in a thread, so that it does not block the event loop on which results
    are also recorded.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._cache: dict[int, tuple[schemas.Match, bytes]] = {}
        self._lock = asyncio.Lock()

    async def gzipped(self, match_id: int) -> bytes | None:
        """Return a `schemas.Replay` as gzipped JSON, or None if no such match is stored."""
        match = await asyncio.to_thread(self._summary, match_id)
        if match is None:
            self._cache.pop(match_id, None)
            return None
        if body := self._cached(match):
            return body
        async with self._lock:
            body = self._cached(match) or await asyncio.to_thread(self._build, match_id)
            if body is not None:
                self._cache[match_id] = match, body
                if len(self._cache) > _CACHE_SIZE:
                    del self._cache[next(iter(self._cache))]
            return body

    def _cached(self, match: schemas.Match) -> bytes | None:
        """Return the cached replay, but only if the stored match has not changed since.

        Any API process may have voided the match, deleted its replay or erased a name from it.
        """
        before, body = self._cache.get(match.id, (None, None))
        return body if before == match else None

    def _summary(self, match_id: int) -> schemas.Match | None:
        with Session(self._engine) as sql:
            return history.summary(sql, match_id)

    def _build(self, match_id: int) -> bytes | None:
        with Session(self._engine) as sql:
            stored = history.with_replays(sql, [match_id])
        if not stored:
            return None
        ((match, replay),) = stored
        encoded, stopped = frames(match_id, replay)
        stopped = match.replay_dropped or stopped
        answer = {"match": match.model_dump(mode="json"), "frames": encoded, "stopped": stopped}
        return gzip.compress(msgspec.json.encode(answer), compresslevel=4)
