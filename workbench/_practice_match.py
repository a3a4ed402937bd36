"""This module follows one match, lets a script steer it, and records each program's faults."""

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
from workbench.script import Script, _Scorer
from workbench.server import PrivateServer
from workbench.wirelog import printable

_OPENINGS_TRIED = 200
# A script picks the best of this many random results of a step. That is enough for two dice, whose
# rarest roll has 1 chance in 36.
_RESULTS_TRIED = 120
# A move counts as slow if it takes more than this share of the clock.
_SLOW_SHARE_OF_CLOCK = 0.3


class PracticeMatch:
    """A practice match sees each step of the rules, and knows whose turn it is."""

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
        self.timed_out: list[int] = []  # These seats ran out of time in the latest step.
        self.outcome: Outcome | None = None
        self.script = script
        script.practice_match = self
        self._server = server
        self._step: tuple[int, Message] = (NO_SEAT, causes.Start())
        self._objection: str | None = None
        # These seats are made to time out. Each has a function to call afterwards.
        self._stalled: dict[int, Callable[[], None]] = {}
        self._has_moved_rival = False
        # The rivals' actions wait here during the head start. After that, this is None.
        self._held: list[Callable[[], None]] | None = []

    async def play(self, head_start_s: float) -> None:
        """Run the match until it is over or the script has seen enough.

        The built-in bots wait up to `head_start_s` before their first move, because a real opponent
        would not move at once either.
        """
        server = self._server
        await server.until(self._has_a_program_acted, head_start_s)
        held, self._held = self._held or [], None
        for job in held:
            server.soon(job)
        while not self.is_over and not self.script.has_seen_enough():
            server.soon(self._move_rival_or_end_wait)
            await server.settled()
            if not self._has_moved_rival:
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
        """End the match before its start, because the players in the seats `gone` have left."""
        self.is_over = True
        for number in gone:
            self.seats[number].add_fault(Fault("crash", "lost its connection"))

    # Scripts call the next three methods.

    def is_due(self, seat: int) -> bool:
        """Return whether the match is waiting for a move from that seat."""
        return not self.is_over and self.game_adapter.is_due(self.state, seat)

    def send_as(self, seat: int, message: Message) -> None:
        """Send a message to the server as if the player in that seat had sent it."""
        self._server.send_as(self.seats[seat].conn, message, self.match)

    def let_time_out(self, seat: int, then: Callable[[], None]) -> None:
        """Make that seat's clock run out at once, and call `then`. This counts as no fault."""
        self._stalled[seat] = then

    def _move_rival_or_end_wait(self) -> None:
        """Make a rival's scripted move, or end the wait for players who will never move."""
        self._has_moved_rival = False
        if self.is_over or self.state is None:
            return
        for number, seat in enumerate(self.seats):
            is_scripted = self.script.moves_for_rivals and not (seat.contestant or seat.is_gone)
            if is_scripted and (action := self.script.move(number)):
                self.send_as(number, action)
                self._has_moved_rival = True
                return
        idle = {number for number, seat in enumerate(self.seats) if seat.is_gone}
        if idle := idle | self._stalled.keys():
            due = set(filter(self.is_due, range(len(self.seats))))
            if due and due <= idle:
                self._server.referee.run_out_clock(self.match)

    # The referee calls the public methods below; see `Watcher`.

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
        if scorer := self.script.dice_scorer(seat, cause):
            states = [self.chance.getrandbits(64) for _ in range(_RESULTS_TRIED)]
            chance.state = max(states, key=partial(self._score_result, scorer, seat, cause))

    def _score_result(
        self, scorer: _Scorer[Any], seat: int, cause: Message, chance_state: int
    ) -> float:
        """Apply a step to a copy of the state, and return the script's score for the result."""
        rules, packed = self.game_adapter.rules, msgspec.msgpack.encode(self.state)
        state = msgspec.msgpack.decode(packed, type=rules.state_type)
        step = Step([player.name for player in self.seats], Chance(chance_state))
        causes.apply(rules, state, seat, cause, step)
        return scorer(state, step)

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
                seat.add_fault(
                    Fault("illegal_move", reason, is_grave, printable(player_port.frame))
                )
            return
        if self._objection:
            seat.add_fault(
                Fault("illegal_move", self._objection, line=printable(player_port.frame))
            )
        elif step.outcome and step.outcome.reason == "forfeit":
            seat.add_fault(Fault("gave_up", "gave the match up"))
        if step.changed and seat.due_since is not None:
            player_port.refusal = None
            # If the gateway pauses between lines, the client gets its prompt some time after the
            # step.
            told_at = seat.tap.told_at if seat.tap.pacing.line_gap_s else 0
            seat.seconds.append(monotonic() - max(seat.due_since, told_at))
            seat.due_since = None

    def _judge_leaving(self, number: int) -> None:
        seat = self.seats[number]
        # The seat stays marked as gone, even if its player takes it again.
        was_gone, seat.is_gone = seat.is_gone, True
        if seat.contestant and not was_gone and not self.game_adapter.is_out(self.state, number):
            if seat.tap.is_open:
                seat.add_fault(Fault("gave_up", "left the match"))
            else:
                seat.add_fault(Fault("crash", "lost its connection"))

    def _judge_time_out(self, number: int) -> None:
        seat = self.seats[number]
        seat.due_since = None
        if number in self._stalled:
            self._stalled.pop(number)()
        elif seat.contestant and not seat.is_gone:
            fault = Fault("time_out", f"did not move within the clock of {self.clock_s:g} s")
            if (slowest_s := max(seat.seconds, default=0)) > _SLOW_SHARE_OF_CLOCK * self.clock_s:
                fault.cause = (
                    f"It was still thinking: an earlier move took {slowest_s:.1f} s. Give its "
                    "search a deadline well inside the clock."
                )
            seat.add_fault(fault)
