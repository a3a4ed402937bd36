"""Answers TCP clients' questions about stored results.

Each package here offers its `Answers` as `ANSWERS`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Engine
from sqlmodel import Session

from shared._messages.common import Event, MatchResult, Query
from shared._settings.models import Settings

AfterRecording = Callable[[Engine, Settings, Sequence[MatchResult]], None]
"""Gets its realm's results once they are in SQL, before any query behind them is answered.

It runs in a thread, and after a failure or a takeover it gets the same results again.
"""

OnErasing = Callable[[Connection, Settings, Sequence[int]], None]
"""Gets the ids of matches whose replays held an erased name, and removes its own copies of them."""


@dataclass(frozen=True)
class Answer:
    """`find` runs in a thread."""

    find: Callable[[Session, Settings, Any], Sequence[Event]]
    while_sql_is_away: Sequence[Event] = ()


class Answers(dict[type[Query], Answer]):
    """A realm's answer to each kind of query, and how it keeps its own copies of results."""

    def __init__(
        self,
        by_query: Mapping[type[Query], Answer],
        *,
        after_recording: AfterRecording | None = None,
        on_erasing: OnErasing | None = None,
    ) -> None:
        super().__init__(by_query)
        self.after_recording = after_recording
        self.on_erasing = on_erasing
