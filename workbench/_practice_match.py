"""One match on the bench: it is steered by a script, and each program's conduct is noted."""

import random
from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import Any

import msgspec

from games import causes
from games.chance import Chance
from games.contract import NO_SEAT, Outcome, Step
from games.messages import Action, Message, Refused
from workbench._game_adapters import GameAdapter
from workbench._seat import Seat
from workbench.faults import Fault
from workbench.script import Merit, Script
from workbench.server import PrivateServer
from workbench.wirelog import printable

_OPENINGS_TRIED = 200
_RESULTS_TRIED = 120  # of a step with loaded dice; the rarest roll of two has 1 chance in 36
_SLOW_OF_CLOCK = 0.3


class PracticeMatch:
    def __init__(
        self,
        server: PrivateServer,
        game_adapter: GameAdapter[Any],
        seats: list[Seat],
        script: Script[Any],
        seed: int,
        clock_s: float,
    ) -> None:
        self.game_adapter = game_adapter
        self.seats = seats
        self.seed = seed
        self.clock_s = clock_s
        self.chance = random.Random(seed)
        self.match = 0
        self.state: Any = None
        self.is_over = False
        self.ended_at = 0.0
        self.timed_out: list[int] = []  # in the latest step
        self.outcome: Outcome | None = None
        self.script = script
        script.practice_match = self
        self._server = server
        self._step: tuple[int, Message] = (NO_SEAT, causes.Start())
        self._objection: str | None = None
        self._stalled: dict[int, Callable[[], None]] = {}
        self._has_prodded = False
        self._held: list[Callable[[], None]] | None = []  # rivals' actions, at the start

    async def play(self, head_start_s: float) -> None:
        """The rivals wait that long before they first move, as any but a bot would."""
        server = self._server
        await server.until(self._has_a_program_acted, head_start_s)
        held, self._held = self._held or [], None
        for job in held:
            server.soon(job)
        while not self.is_over and not self.script.has_seen_enough():
            server.soon(self._prod)
            await server.settled()
            if not self._has_prodded:
                await server.next_change()
        for pass_on in self._stalled.values():
            pass_on()
        self._stalled.clear()
        await server.settled()

    def _has_a_program_acted(self) -> bool:
        return self.is_over or any(seat.seconds or seat.faults for seat in self.seats)

    def on_action(self, seat: Seat, action: Action, pass_on: Callable[[], None]) -> None:
        if self._held is not None and not seat.contestant:
            self._held.append(partial(self.on_action, seat, action, pass_on))
        elif self.is_over:
            pass_on()
        else:
            self.script.on_action(self.seats.index(seat), action, pass_on)

    def call_off(self, gone: list[int]) -> None:
        """For when those seats' players have left just before the start."""
        self.is_over = True
        for number in gone:
            self.seats[number].blame(Fault("crash", "lost its connection"))

    # For scripts

    def is_due(self, seat: int) -> bool:
        return not self.is_over and self.game_adapter.is_due(self.state, seat)

    def send_as(self, seat: int, message: Message) -> None:
        self._server.send_as(self.seats[seat].conn, message, self.match)

    def let_time_out(self, seat: int, then: Callable[[], None]) -> None:
        """The clock runs out for that seat, at once and through no fault of its own."""
        self._stalled[seat] = then

    def _prod(self) -> None:
        """Moves for a rival, or else cuts short a wait for those who will never move."""
        self._has_prodded = False
        if self.is_over or self.state is None:
            return
        for number, seat in enumerate(self.seats):
            is_puppet = self.script.moves_for_rivals and not (seat.contestant or seat.is_gone)
            if is_puppet and (action := self.script.move(number)):
                self.send_as(number, action)
                self._has_prodded = True
                return
        idle = {number for number, seat in enumerate(self.seats) if seat.is_gone}
        if idle := idle | self._stalled.keys():
            due = set(filter(self.is_due, range(len(self.seats))))
            if due and due <= idle:
                self._server.referee.run_out_clock(self.match)

    # For the referee

    def prepare(self, options: dict[str, Any], names: list[str]) -> dict[str, Any]:
        rules = self.game_adapter.rules
        typed = msgspec.convert(options, rules.options_type)
        self.script.adjust(typed)
        for _ in range(_OPENINGS_TRIED):
            if self.script.suits(rules.start(typed, Step(names, Chance(self.seed)))):
                break
            self.seed = self.chance.getrandbits(64)
        plain: dict[str, Any] = msgspec.to_builtins(typed)
        return plain

    def before_step(self, seat: int, cause: Message, chance: Chance) -> None:
        self._step, self._objection = (seat, cause), None
        if isinstance(cause, Action) and self.seats[seat].contestant:
            self._objection = self.game_adapter.objection(self.state, seat, cause)
        elif isinstance(cause, causes.Leave):
            self._judge_leaving(seat)
        self.timed_out = []
        if isinstance(cause, causes.TimeOut) and not self.game_adapter.rules.awaited(self.state):
            self.timed_out = list(filter(self.is_due, range(len(self.seats))))
        if merit := self.script.luck(seat, cause):
            states = [self.chance.getrandbits(64) for _ in range(_RESULTS_TRIED)]
            chance.state = max(states, key=partial(self._try, merit, seat, cause))

    def _try(self, merit: Merit[Any], seat: int, cause: Message, luck: int) -> float:
        rules, packed = self.game_adapter.rules, msgspec.msgpack.encode(self.state)
        state = msgspec.msgpack.decode(packed, type=rules.state_type)
        step = Step([one.name for one in self.seats], Chance(luck))
        causes.apply(rules, state, seat, cause, step)
        return merit(state, step)

    def after_step(self, state: Any, step: Step) -> None:
        self.state, (actor, cause) = state, self._step
        if isinstance(cause, Action) and self.seats[actor].contestant:
            self._judge_action(actor, step)
        self.timed_out += step.timed_out
        for number in self.timed_out:
            self._judge_time_out(number)
        for number, seat in enumerate(self.seats):
            if seat.contestant and step.outcome is None and self.is_due(number):
                seat.due_since = seat.due_since or monotonic()
            else:
                seat.due_since = None
        self.script.observe(actor, cause, step)

    def after_end(self, outcome: Outcome | None) -> None:
        self.is_over, self.outcome, self.ended_at = True, outcome, monotonic()

    def _judge_action(self, number: int, step: Step) -> None:
        seat, game_adapter = self.seats[number], self.game_adapter
        assert seat.contestant
        player_port = seat.contestant.player_port
        refusals = [event for _, event in step.events if isinstance(event, Refused)]
        if refusals:
            if refusals[0].code not in game_adapter.harmless_refusals:
                reason = printable(refusals[0].reason)
                is_grave = not game_adapter.forgives(refusals[0].code)
                seat.blame(Fault("illegal_move", reason, is_grave, printable(player_port.frame)))
            return
        if self._objection:
            seat.blame(Fault("illegal_move", self._objection, line=printable(player_port.frame)))
        elif step.outcome and step.outcome.reason == "forfeit":
            seat.blame(Fault("gave_up", "gave the match up"))
        if step.changed and seat.due_since is not None:
            player_port.refusal = None
            # Paced lines reach a client some time after the step that caused them.
            told_at = seat.tap.told_at if seat.tap.pacing.line_gap_s else 0
            seat.seconds.append(monotonic() - max(seat.due_since, told_at))
            seat.due_since = None

    def _judge_leaving(self, number: int) -> None:
        seat = self.seats[number]
        was_gone, seat.is_gone = seat.is_gone, True  # for good, even if it takes the seat again
        if seat.contestant and not was_gone and not self.game_adapter.is_out(self.state, number):
            if seat.tap.is_open:
                seat.blame(Fault("gave_up", "left the match"))
            else:
                seat.blame(Fault("crash", "lost its connection"))

    def _judge_time_out(self, number: int) -> None:
        seat = self.seats[number]
        seat.due_since = None
        if number in self._stalled:
            self._stalled.pop(number)()
        elif seat.contestant and not seat.is_gone:
            fault = Fault("time_out", f"did not move within the clock of {self.clock_s:g} s")
            if (slowest_s := max(seat.seconds, default=0)) > _SLOW_OF_CLOCK * self.clock_s:
                fault.cause = (
                    f"It was still thinking: an earlier move took {slowest_s:.1f} s. Give its "
                    "search a deadline well inside the clock."
                )
            seat.blame(fault)
