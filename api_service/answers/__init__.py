"""This package answers the questions of TCP clients about stored results.

Each subpackage serves one realm (one protocol), and exports an `Answers` object as `ANSWERS`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Engine
from sqlmodel import Session

from shared._messages.common import Event, MatchResult, Query
from shared._settings.models import Settings

AfterRecording = Callable[[Engine, Settings, Sequence[MatchResult]], None]
"""A function of this type is called with a realm's results as soon as they are in SQL.

It runs in a thread, before any later query is answered. After a failure, or when another worker
takes over, it may get the same results again.
"""

OnErasing = Callable[[Connection, Settings, Sequence[int]], None]
"""A function of this type deletes a realm's own copies of replays that hold an erased name.

It is called with the ids of those matches.
"""


@dataclass(frozen=True)
class Answer:
    """This says how to answer one kind of query.

    `find` looks the answer up, and runs in a thread. While the database cannot be reached, the
    client is sent the events in `while_sql_is_away` instead.
    """

    find: Callable[[Session, Settings, Any], Sequence[Event]]
    while_sql_is_away: Sequence[Event] = ()


class Answers(dict[type[Query], Answer]):
    """This maps each kind of query in a realm to its `Answer`.

    It also holds the functions with which the realm maintains its own copies of results.
    """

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
