"""This module runs matches, from their start to their result.

The matches are divided into partitions by their ids. One worker owns each partition.
"""

import contextlib
import math
import secrets
from time import monotonic, time
from typing import Any

import msgspec

from game_service import time_outs
from game_service._time_out_reason import time_out_reason
from game_service.clocks import Clocks
from game_service.journal import Journal
from games import causes
from games.chance import Chance
from games.contract import NO_SEAT, TIME_OUTS_IN_A_ROW, Outcome, Step
from games.messages import Action, Refusal
from shared._messages.common import (
    AbortMatch,
    ClockReading,
    Command,
    Delivery,
    JoinMatch,
    LeaveMatch,
    MatchEnded,
    MatchResult,
    Message,
    RenamePlayer,
    StartMatch,
    TimeOuts,
)
from shared._monitoring import metrics
from shared._monitoring.logs import log
from shared._storage.matches import LoggedStep, StoredMatch, rules_of, started_ms
from shared._storage.packing import encode
from shared.realms import REALM_OF_GAME
from shared.streams.layout import stream
from shared.streams.partition import Partition, PartitionContext

_START = causes.Start()


class Matches(Partition):
    """This partition applies commands to its matches, stores them and sends out the events."""

    def __init__(self, context: PartitionContext) -> None:
        super().__init__(context)
        self._matches = self.collection("matches", int, StoredMatch)
        self._journal = Journal(self)
        self._states: dict[int, Any] = {}  # A match's state is decoded when it is first used.
        self._clocks = Clocks()

    def restore(self) -> None:
        now = monotonic()
        for match_id, match in self._matches.items():
            # The players get their full time again, no matter how long the service was down.
            if match.clock_s is not None:
                self._clocks.start(match_id, now + self._limit_s(match_id, match))
        self.due_at = self._clocks.next_at
        metrics.MATCHES.labels(self.context.name).set_function(self._matches.__len__)

    def release(self) -> None:
        metrics.MATCHES.remove(self.context.name)

    def handle(self, command: Command[Message]) -> None:
        body, match_id = command.body, command.match
        match = self._matches.get(match_id)
        if isinstance(body, Action):
            if match is not None and command.conn in match.conns:
                self._advance(match_id, match, match.conns.index(command.conn), body)
            else:  # The match ended before this action arrived. The lobby knows how to refuse it.
                self.outbox.hand_on(_lobby_of(match_id), body, match_id)
            return
        if match is not None:
            self._administer(match_id, match, body)
        elif isinstance(body, StartMatch):
            self._start(match_id, body)
        elif isinstance(body, AbortMatch) and body.record_if_unknown:
            lost = MatchResult(match_id, [], None, body.reason, int(time() * 1000), b"")
            self.outbox.post(self.outbox.layout.results, lost)
        if command.then is not None:
            self.outbox.hand_on(_lobby_of(match_id), command.then)

    def choose_seed(self, start: StartMatch) -> int:
        return secrets.randbits(64)

    def _start(self, match_id: int, start: StartMatch) -> None:
        seed = self.choose_seed(start)
        match = StoredMatch(start.conns, start.names, Chance(seed), start.label, start.tournament)
        if start.credited and list(start.credited) != start.names:
            match.credited = list(start.credited)
        time_outs.carry_over(match, start.time_outs)
        self._matches.put(match_id, match)
        self._journal.begin(match_id, start.names, start.options, seed, start.addresses)
        for conn in match.conns:
            self.outbox.to(conn).route = match_id
        rules, step = rules_of(match_id), Step(match.names, match.chance)
        try:
            options = msgspec.convert(start.options, rules.options_type)
            state = self._states[match_id] = rules.start(options, step)
            self._store(match_id, match, state, NO_SEAT, _START, step)
        except Exception:
            self._fail(match_id, match)
            return
        self._conclude(match_id, match, step)

    def _administer(self, match_id: int, match: StoredMatch, body: Message) -> None:
        match body:
            case LeaveMatch(conn) if conn in match.conns:
                self._advance(match_id, match, match.conns.index(conn), causes.Leave())
            case JoinMatch(conn, seat, name, address):
                self._journal._add_address(match_id, seat, address)
                match.conns[seat] = conn
                self.outbox.to(conn).route = match_id
                _credit(match, seat, match.players[seat] if match.tournament else name)
                self._count_time_outs(match_id, match, seat, 0)
                # A player who joins gets no extra time. Otherwise a client could stall the match by
                # joining again and again.
                if match.clock_s is not None:
                    self._clocks.confirm(match_id, conn)
                self._advance(match_id, match, seat, causes.Join(name))
            case RenamePlayer(conn, name, is_first) if conn in match.conns:
                seat = match.conns.index(conn)
                _credit(
                    match, seat, name if is_first and not match.tournament else match.players[seat]
                )
                self._advance(match_id, match, seat, causes.Rename(name))
            case AbortMatch(reason, lost_conns):
                lost = tuple(seat for seat, conn in enumerate(match.conns) if conn in lost_conns)
                self._abort(match_id, match, reason, lost)
            case ClockReading(conn, match.clock_serial, elapsed_s) if match.clock_s is not None:
                if elapsed_s < (limit_s := self._limit_s(match_id, match)):
                    self._clocks.ask_later(match_id, monotonic() + limit_s - elapsed_s)
                    self.due_at = self._clocks.next_at
                    return
                self._clocks.confirm(match_id, conn)
                if not self._clocks.unconfirmed(match_id, match.conns):
                    self._time_out(match_id, match)

    def tick(self, now: float) -> None:
        for match_id in self._clocks.due(now):
            match = self._matches[match_id]
            conns = self._clocks.unconfirmed(match_id, match.conns)
            for conn in conns:
                self.outbox.to(conn).clock_check = (match_id, match.clock_serial)
            if not conns:
                self._time_out(match_id, match)
        self.due_at = self._clocks.next_at

    def _limit_s(self, match_id: int, match: StoredMatch) -> float:
        """Return the time limit of the running clock, in seconds.

        The limit is shorter if the match waits only for players who keep timing out.
        """
        limit_s = math.inf if match.clock_s is None else match.clock_s
        if match.time_outs:
            # If the rules are broken, they fail again at the time-out, which aborts the match.
            with contextlib.suppress(Exception):
                state = self._state(match_id, match)
                return min(limit_s, time_outs.allowance_s(match, rules_of(match_id), state))
        return limit_s

    def _time_out(self, match_id: int, match: StoredMatch) -> None:
        is_early = self._limit_s(match_id, match) != match.clock_s
        self._advance(match_id, match, NO_SEAT, causes.TimeOut(is_early))

    def _count_time_outs(self, match_id: int, match: StoredMatch, seat: int, in_a_row: int) -> None:
        was_unresponsive = time_outs.of(match, seat) == TIME_OUTS_IN_A_ROW
        self._matches.save(match_id)
        if not time_outs.set_count(match, seat, in_a_row):
            return
        if match.tournament and match.conns[seat]:
            self.outbox.post(_lobby_of(match_id), TimeOuts(match.conns[seat], in_a_row))
        # The seat has its full time again, so the gateways' earlier confirmations do not count.
        if was_unresponsive and match.clock_s is not None:
            self._clocks.start(match_id, monotonic())
            self.due_at = self._clocks.next_at

    def _advance(self, match_id: int, match: StoredMatch, seat: int, cause: Message) -> None:
        """Let the rules handle `cause`, which is an action or another input such as a time-out."""
        step = Step(match.names, match.chance)
        try:
            self._apply(match_id, match, seat, cause, step)
        except Refusal as refusal:
            step.tell(seat, refusal.event)
            step.restarts_clock = False
        except Exception:
            self._fail(match_id, match)
            return
        if type(cause) is causes.Leave:
            self._unseat(match_id, match.conns[seat], step, seat)
            match.conns[seat] = 0
            if not rules_of(match_id).can_be_rejoined:
                self._count_time_outs(match_id, match, seat, TIME_OUTS_IN_A_ROW)
        elif match.time_outs and isinstance(cause, Action) and step.changed:
            self._count_time_outs(match_id, match, seat, 0)
        for late in step.timed_out:
            if match.conns[late] and (reason := time_out_reason(match, late, cause, step)):
                realm = REALM_OF_GAME[rules_of(match_id).id].name
                self.outbox.note(realm, match.conns[late], reason, match_id)
            self._count_time_outs(match_id, match, late, time_outs.of(match, late) + 1)
        self._conclude(match_id, match, step)

    def _state(self, match_id: int, match: StoredMatch) -> Any:
        state = self._states.get(match_id)
        if state is None:
            state = msgspec.msgpack.decode(match.state, type=rules_of(match_id).state_type)
            self._states[match_id] = state
        return state

    def _apply(
        self, match_id: int, match: StoredMatch, seat: int, cause: Message, step: Step
    ) -> None:
        state = self._states.get(match_id) or self._state(match_id, match)
        causes.apply(rules_of(match_id), state, seat, cause, step)
        if step.changed:
            self._store(match_id, match, state, seat, cause, step)

    def _store(
        self, match_id: int, match: StoredMatch, state: Any, seat: int, cause: Message, step: Step
    ) -> None:
        at_ms = int(time() * 1000) - started_ms(match_id)
        match.state = msgspec.Raw(encode(state))
        self._journal.append(match_id, match, encode(LoggedStep(at_ms, seat, cause, step.events)))
        if step.names is not match.names:
            match.names = list(step.names)
        self._matches.changed.add(match_id)

    def _conclude(self, match_id: int, match: StoredMatch, step: Step) -> None:
        """Send the step's events, and then end the match or update its clock."""
        self._deliver(match, step)
        if step.outcome is not None:
            self._end(match_id, match, step.outcome, step.outcome.reason)
        elif step.restarts_clock:
            match.clock_s = step.clock_s
            match.clock_serial += 1
            if step.clock_s is None:
                self._clocks.stop(match_id)
            else:
                self._clocks.start(match_id, ask_at := monotonic() + step.clock_s)
                if ask_at < self.due_at:
                    self.due_at = ask_at
        if match.time_outs and step.outcome is None and match.clock_s is not None:
            limit_s = self._limit_s(match_id, match)
            if limit_s < match.clock_s:
                self._clocks.ask_by(match_id, monotonic() + limit_s)
                self.due_at = self._clocks.next_at

    def _deliver(self, match: StoredMatch, step: Step) -> None:
        deliveries, bit = self.outbox.deliveries, 1
        for conn in match.conns:
            if conn:
                events = []
                for audience, event in step.events:
                    if audience & bit:
                        events.append(event)
                if conn in deliveries:
                    deliveries[conn].events += events
                    deliveries[conn].starts_clock |= step.restarts_clock
                else:
                    deliveries[conn] = Delivery(conn, events, False, step.restarts_clock)
            bit <<= 1

    def _unseat(self, match_id: int, conn: int, step: Step | None = None, seat: int = 0) -> None:
        """Tell the gateway to stop routing this connection's actions to the match."""
        delivery = self.outbox.to(conn)
        if delivery.route in (0, match_id):
            delivery.route = -match_id
        if step is not None:
            delivery.events += [event for audience, event in step.events if audience == 1 << seat]

    def _fail(self, match_id: int, match: StoredMatch) -> None:
        log.exception("the rules failed; aborting the match", match=match_id)
        metrics.FAILED_COMMANDS.labels("game").inc()
        self._states.pop(match_id, None)  # The rules may have changed only a part of the state.
        self._abort(match_id, match, "server_error", ())

    def _abort(self, match_id: int, match: StoredMatch, reason: str, lost: tuple[int, ...]) -> None:
        step = Step(match.names, match.chance)
        with contextlib.suppress(Exception):  # The match must end even if its rules are broken.
            self._apply(match_id, match, NO_SEAT, causes.Abort(lost), step)
            self._deliver(match, step)
        self._end(match_id, match, None, reason)

    def _end(self, match_id: int, match: StoredMatch, outcome: Outcome | None, reason: str) -> None:
        self._matches.remove(match_id)
        self._states.pop(match_id, None)
        self._clocks.stop(match_id)
        for conn in match.conns:
            if conn:
                self._unseat(match_id, conn)
        names, label, tournament = match.names, match.label, match.tournament
        replay, addresses = self._journal._end_with_addresses(match_id, match)
        now_ms = int(time() * 1000)
        self.outbox.post(
            self.outbox.layout.results,
            MatchResult(
                match_id,
                match.players,
                outcome,
                reason,
                now_ms,
                replay,
                label,
                tournament,
                addresses,
            ),
        )
        self.outbox.post(
            _lobby_of(match_id),
            MatchEnded(match_id, match.conns, names, outcome, label, tournament),
        )


def _credit(match: StoredMatch, seat: int, name: str) -> None:
    """Set the name under which the result of this seat is recorded."""
    match.credited = [name if index == seat else old for index, old in enumerate(match.players)]


def _lobby_of(match_id: int) -> str:
    return stream("lobby", REALM_OF_GAME[rules_of(match_id).id].name)
