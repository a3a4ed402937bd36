"""Answers TCP clients' questions about stored results.

Each package here offers `ANSWERS`, and may offer an `AFTER_RECORDING` and an `ON_ERASING`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Engine
from sqlmodel import Session

from shared.messages import Event, MatchResult
from shared.settings import Settings

AfterRecording = Callable[[Engine, Settings, Sequence[MatchResult]], None]
"""Gets its realm's results once they are in SQL, before any query behind them is answered.

It runs in a thread, and after a failure or a takeover it gets the same results again.
"""

OnErasing = Callable[[Connection, Settings, Sequence[int]], None]
"""Gets the ids of matches whose replays held an erased name, and removes its own copies of them."""


@dataclass(frozen=True)
class Answer:
    """`ANSWERS` maps a `Query` type to one of these. `find` runs in a thread."""

    find: Callable[[Session, Settings, Any], Sequence[Event]]
    while_sql_is_away: Sequence[Event] = ()
