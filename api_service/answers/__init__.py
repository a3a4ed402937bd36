"""Answers TCP clients' questions about stored results. Each package here offers `ANSWERS`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from shared.messages import Event
from shared.settings import Settings


@dataclass(frozen=True)
class Answer:
    """`ANSWERS` maps a `Query` type to one of these. `find` runs in a thread."""

    find: Callable[[Session, Settings, Any], Sequence[Event]]
    while_sql_is_away: Sequence[Event] = ()
