"""This module stores seasons. A season lasts until the next starts, and there is always one."""

from bisect import bisect_right
from collections.abc import Sequence
from time import time
from typing import NamedTuple

from sqlalchemy import Connection, Engine

from api_service.storage.bulk import run
from api_service.storage.database import writing
from api_service.storage.errors import Conflict, NotStored
from shared._names.mentions import caseless


class Season(NamedTuple):
    id: int
    name: str
    started_ms: int


def every(connection: Connection) -> list[Season]:
    """Return all seasons, oldest first."""
    rows = run(connection, "SELECT id, name, started_ms FROM seasons ORDER BY id")
    return [Season(*row) for row in rows]


def at(seasons: Sequence[Season], ms: int) -> Season:
    """Return the season that was current at this Unix time in milliseconds."""
    return seasons[max(0, bisect_right(seasons, ms, key=lambda season: season.started_ms) - 1)]


def named(connection: Connection, wanted: str | None) -> Season:
    """Return the season with this id, or else with this name in upper or lower case.

    None, an empty text and `current` all mean the newest season.
    """
    seasons, text = every(connection), caseless(wanted or "")
    if text in ("", "current"):
        return seasons[-1]
    found = [season for season in seasons if str(season.id) == text]
    found += [season for season in seasons if caseless(season.name) == text]
    if not found:
        known = ", ".join(f"{season.id} ({season.name})" for season in seasons[-10:])
        raise NotStored(f"Unknown season {text[:50]!r}. The latest are: {known}.")
    return found[0]


def start(engine: Engine, name: str, now_ms: int | None = None) -> Season:
    with writing(engine) as connection:
        seasons = every(connection)
        if caseless(name) in ("current", *(caseless(season.name) for season in seasons)):
            raise Conflict(f"There is a season called {name!r} already.")
        # The time is read while the lock is held, so that every match that is already recorded
        # ended before the new season starts.
        now_ms = int(time() * 1000) if now_ms is None else now_ms
        season = Season(seasons[-1].id + 1, name, max(now_ms, seasons[-1].started_ms + 1))
        insert = "INSERT INTO seasons (id, name, started_ms) VALUES (:id, :name, :started_ms)"
        run(connection, insert, **season._asdict())
        return season
