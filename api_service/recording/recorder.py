"""This module reads the results stream, which carries match results and clients' queries.

It stores the results in SQL first, and then answers the queries that came after them.
"""

import asyncio
from collections.abc import Callable, Sequence
from time import monotonic

from sqlalchemy import Engine
from sqlmodel import Session

from api_service.answers import Answer
from api_service.answers.registry import BY_REALM
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from api_service.storage.recording import MAX_RESULTS, record, record_bots
from shared._messages.common import (
    BotsStarted,
    Command,
    Event,
    MatchResult,
    Message,
    Query,
    Refused,
)
from shared._monitoring import metrics
from shared._monitoring.logs import log
from shared._storage.matches import rules_of
from shared.realms import REALM_OF_GAME
from shared.streams.batches import FAILED
from shared.streams.partition import Partition, PartitionContext

_RETRY_S = 1.0
_COMMIT_DELAY_S = 0.7
_MIN_RESULTS_FOR_DELAY = 20
_MAX_PLAYERS_FOR_DELAY = 200
_ANSWERS: dict[type[Query], Answer] = {
    kind: answer for answers in BY_REALM.values() for kind, answer in answers.items()
}


class Recorder(Partition):
    """The recorder writes results to SQL, and answers queries about them.

    While SQL cannot be reached, it sets the results aside in Redis, so that no query has to wait
    for them.
    """

    def __init__(
        self,
        context: PartitionContext,
        engine: Engine,
        is_awaited: Callable[[], object] = lambda: True,
    ) -> None:
        """Create the recorder. `is_awaited` says whether someone waits to read the results."""
        super().__init__(context)
        self._is_awaited = is_awaited
        self._engine = engine
        self._unrecorded = self.collection("unrecorded", int, MatchResult)
        # Storing these results raised an error. They are tried again whenever the recorder loads.
        self._rejected = self.collection("rejected", int, MatchResult)
        # These names of bots stay in Redis until SQL has them.
        self._bots = self.collection("bots", int, BotsStarted)
        self._new_results: list[MatchResult] = []
        self._queries: list[tuple[int, Query]] = []
        self._retry_sql_at = 0.0

    def restore(self) -> None:
        for match in list(self._rejected):
            self._unrecorded.put(match, self._rejected.remove(match))
        self.due_at = 0

    def handle(self, command: Command[Message]) -> None:
        if isinstance(command.body, MatchResult):
            self._new_results.append(command.body)
        elif isinstance(command.body, BotsStarted):
            self._bots.put(max(self._bots, default=0) + 1, command.body)
        elif isinstance(command.body, Query):
            self._queries.append((self.outbox.defer(), command.body))

    def commit_delay_s(self) -> float:
        """Return how long to wait for more results before writing this batch.

        A player's standing is written once per transaction, even if the player has many results. So
        waiting saves work when the results belong to few players. With many players, the long write
        would only delay play.
        """
        is_busy = _MIN_RESULTS_FOR_DELAY <= len(self._new_results) < MAX_RESULTS // 2
        if not is_busy or self._queries or self._is_awaited():
            return 0
        players = {name for result in self._new_results for name in result.names}
        return _COMMIT_DELAY_S if len(players) <= _MAX_PLAYERS_FOR_DELAY else 0

    async def settle(self) -> None:
        await self._store_bots()
        new_results, self._new_results = self._new_results, []
        if self._unrecorded or len(new_results) > MAX_RESULTS or not await self._store(new_results):
            for result in new_results:
                if result.match not in self._unrecorded:
                    self._unrecorded.put(result.match, result)
            await self._catch_up()
        queries, self._queries = self._queries, []
        for conn, query in queries:
            self.outbox.finish(conn, *await self._answer(query))

    async def _store_bots(self) -> None:
        for number, bots in list(self._bots.items()):
            try:
                if monotonic() >= self._retry_sql_at:
                    await asyncio.to_thread(record_bots, self._engine, bots)
                    self._bots.remove(number)
            except _SQL_OUTAGE_ERRORS as error:
                self._note_outage(error)
            except Exception:
                log.exception("bots cannot be recorded as such", game=bots.game)
                self._bots.remove(number)
        if self._bots:
            self.due_at = self._retry_sql_at

    async def _catch_up(self) -> None:
        if monotonic() >= self._retry_sql_at:
            oldest = sorted(self._unrecorded.values(), key=lambda r: r.ended_ms)[:MAX_RESULTS]
            if await self._store(oldest):
                for result in oldest:
                    self._unrecorded.remove(result.match)
        if self._unrecorded:
            self.due_at = self._retry_sql_at

    async def _store(self, results: list[MatchResult]) -> bool:
        """Write the results to SQL. Return false if the database cannot be reached."""
        if not results:
            return True
        try:
            await asyncio.to_thread(self._record, results)
        except _SQL_OUTAGE_ERRORS as error:
            self._note_outage(error)
            return False
        except Exception:
            if len(results) > 1:
                return all([await self._store([result]) for result in results])
            log.exception("a result cannot be recorded; it stays in Redis", match=results[0].match)
            self._rejected.put(results[0].match, results[0])
        return True

    def _record(self, results: list[MatchResult]) -> None:
        rates_guests = self.context.settings.teams.guests == "rated"
        metrics.RECORDED.inc(record(self._engine, results, rates_guests=rates_guests))
        for realm, answers in BY_REALM.items():
            if answers.after_recording and (
                own := [r for r in results if REALM_OF_GAME[rules_of(r.match).id].name == realm]
            ):
                answers.after_recording(self._engine, self.context.settings, own)

    async def _answer(self, query: Query) -> Sequence[Event]:
        answer = _ANSWERS[type(query)]
        if monotonic() >= self._retry_sql_at:
            try:
                return await asyncio.to_thread(self._find, answer, query)
            except _SQL_OUTAGE_ERRORS as error:
                self._note_outage(error)
            except Exception:
                log.exception("query failed", kind=type(query).__name__)
                return (FAILED, *answer.while_sql_is_away)
        return (Refused("sql_away", "the database is away"), *answer.while_sql_is_away)

    def _find(self, answer: Answer, query: Query) -> Sequence[Event]:
        with Session(self._engine) as session:
            return answer.find(session, self.context.settings, query)

    def _note_outage(self, error: Exception) -> None:
        if monotonic() > self._retry_sql_at + 10 * _RETRY_S:
            log.warning("SQL is unavailable", cause=str(getattr(error, "orig", error)))
        self._retry_sql_at = monotonic() + _RETRY_S
