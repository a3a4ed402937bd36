"""This module extends the game service, so that a watcher can follow and steer one match."""

from typing import Any, Protocol

from msgspec.structs import replace

from game_service.matches import Matches
from games import causes
from games.chance import Chance
from games.contract import NO_SEAT, Outcome, Step
from shared._messages.common import Message, StartMatch
from shared._storage.matches import StoredMatch


class Watcher(Protocol):
    """The referee calls a watcher before and after each step of the match with the id `match`."""

    match: int
    seed: int

    def prepare(self, options: dict[str, Any], names: list[str]) -> dict[str, Any]:
        """Return the options with which the match starts, and choose the final `seed`."""

    def before_step(self, seat: int, cause: Message, chance: Chance) -> None: ...

    def after_step(self, state: Any, step: Step) -> None:
        """Look at the result of a step, before any player is told of it."""

    def after_end(self, outcome: Outcome | None) -> None: ...


class Referee(Matches):
    """The referee runs matches as the game service does, and reports one of them to `watcher`."""

    watcher: Watcher | None = None

    def run_out_clock(self, match_id: int) -> None:
        match = self._matches.get(match_id)
        if match is not None and match.clock_s is not None:
            self._advance(match_id, match, NO_SEAT, causes.TimeOut(True))

    def choose_seed(self, start: StartMatch) -> int:
        return self.watcher.seed if self.watcher else super().choose_seed(start)

    def _watching(self, match_id: int) -> Watcher | None:
        return self.watcher if self.watcher and self.watcher.match == match_id else None

    def _start(self, match_id: int, start: StartMatch) -> None:
        if watcher := self._watching(match_id):
            start = replace(start, options=watcher.prepare(start.options, start.names))
        super()._start(match_id, start)

    def _advance(self, match_id: int, match: StoredMatch, seat: int, cause: Message) -> None:
        if watcher := self._watching(match_id):
            watcher.before_step(seat, cause, match.chance)
        super()._advance(match_id, match, seat, cause)

    def _conclude(self, match_id: int, match: StoredMatch, step: Step) -> None:
        if watcher := self._watching(match_id):
            watcher.after_step(self._states[match_id], step)
        super()._conclude(match_id, match, step)

    def _end(self, match_id: int, match: StoredMatch, outcome: Outcome | None, reason: str) -> None:
        super()._end(match_id, match, outcome, reason)
        if watcher := self._watching(match_id):
            watcher.after_end(outcome)
