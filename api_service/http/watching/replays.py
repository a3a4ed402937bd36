"""The positions of a match that is over, found by running its rules again."""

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

MAX_BYTES = 32 << 20  # of one replay's frames; a browser holds them all
_KEPT = 8  # a class tends to open the same replay at the same time


class _Diverged(Exception):
    """Today's rules do not do what the log says."""


def _run_again(
    rules: Rules[Any, Any], replay: Replay
) -> Iterator[tuple[LoggedStep[Message], Step, Any]]:
    """Gives each step with the state after it, which the next step changes in place."""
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
    """Storage turns tuples into lists."""
    return msgspec.msgpack.decode(encode(events))


def final_view(match_id: int, replay: Replay | None) -> dict[str, Any] | None:
    """None if the log does not lead to the end."""
    if replay is None or replay.truncated or isinstance(rules_of(match_id), Removed):
        return None
    rules = rules_of(match_id)
    try:
        states = [state for _, _, state in _run_again(rules, replay)]
    except _Diverged:
        return None
    return rules.view(states[-1], reveal=True) if states else None


def frames(match_id: int, replay: Replay | None) -> tuple[list[msgspec.Raw], schemas.Stop | None]:
    """Encoded `schemas.Frame`s, and why they stop short of the end, if they do."""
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
    """Works on one at a time and off the event loop, which the recorder shares."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._latest: dict[int, tuple[schemas.Match, bytes]] = {}
        self._turn = asyncio.Lock()

    async def gzipped(self, match_id: int) -> bytes | None:
        """A `schemas.Replay` as JSON; None if no such match is stored."""
        match = await asyncio.to_thread(self._summary, match_id)
        if match is None:
            self._latest.pop(match_id, None)
            return None
        if body := self._kept(match):
            return body
        async with self._turn:
            body = self._kept(match) or await asyncio.to_thread(self._build, match_id)
            if body is not None:
                self._latest[match_id] = match, body
                if len(self._latest) > _KEPT:
                    del self._latest[next(iter(self._latest))]
            return body

    def _kept(self, match: schemas.Match) -> bytes | None:
        """Only if the match is as it was: any replica may have voided, pruned or erased it."""
        before, body = self._latest.get(match.id, (None, None))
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
