"""This module runs the drills (test matches) of `parlour check` on one program."""

import copy
from collections.abc import AsyncIterator, Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import Any

from shared.errors import SetupError
from workbench._general_drills import InSeat, NextMatch, general_drills
from workbench._match_runner import Lineup, MatchRunner, Rival
from workbench._seat import Seat
from workbench.check.explain import Result, failure
from workbench.contestant import Contestant
from workbench.drill import Drill
from workbench.faults import Absent, Fault

_RIVAL = "rival"
_MOVES_IN_NEXT_MATCH = 4


class _Failed(Exception):
    def __init__(self, result: Result) -> None:
        self.result = result


class _BriefMatch(NextMatch):
    moves_after = _MOVES_IN_NEXT_MATCH


def drills_of(match_runner: MatchRunner, wanted: Collection[str] = ()) -> list[Drill[Any]]:
    drills = [
        *general_drills(match_runner.table_size, match_runner.protocol_adapter.resignation),
        *match_runner.game_adapter.drills(),
    ]
    names = [drill.name for drill in drills]
    wanted = [name.strip().lower() for name in wanted]
    if unknown := [name for name in wanted if name not in names]:
        raise SetupError(f"There is no drill {unknown[0]!r}; choose from {', '.join(names)}.")
    return [drill for drill in drills if drill.name in wanted or not wanted]


class Check:
    def __init__(
        self,
        match_runner: MatchRunner,
        program: Contestant,
        seed: int = 0,
        keep: Path | None = None,
        say: Callable[[str], None] = lambda _: None,
    ) -> None:
        """Prepare a check.

        `keep` is a folder for the logs of the messages. `say` shows a message to the person who
        starts a client by hand.
        """
        self._match_runner = match_runner
        self._program = program
        self._seed = seed
        self._keep = keep
        self._say = say
        self._seats: dict[int, Result] = {}
        # This says whether the program can play two matches in a row. It is None until tested.
        self._plays_again: bool | None = None

    async def run(self, drills: Sequence[Drill[Any]]) -> AsyncIterator[Result]:
        for drill in drills:
            started_at = monotonic()
            result = self._with_hint_from_seats(await self._run(drill))
            if isinstance(drill, InSeat):
                self._seats[drill.seat] = result
            if drill.needs_second_match:
                self._plays_again = result.passed
            yield replace(result, seconds=monotonic() - started_at)

    async def _run(self, drill: Drill[Any]) -> Result:
        if self._program.never_logs_in:
            summary = "Not run, because the program never came to play."
            return Result(drill.name, drill.about, False, summary)
        self._program.log.clear()
        try:
            remarks = []
            for names in self._rivals_names(drill):
                for attempt in range(drill.tries):
                    played = await self._attempt(drill, names, attempt)
                    if played.is_complete:
                        remarks.append(played.remark)
                        break
                else:
                    summary = f"Not tested: it did not come about in {drill.tries} matches."
                    return Result(drill.name, drill.about, True, summary, skipped=True)
            return Result(drill.name, drill.about, True, " ".join(filter(None, remarks)))
        except _Failed as failed:
            return failed.result
        finally:
            if self._keep:
                self._program.log.save(self._keep / f"{drill.name}.log")

    def _rivals_names(self, drill: Drill[Any]) -> list[list[str]]:
        """Return a list of the rivals' names for each match that the drill needs."""
        size = self._match_runner.table_size - 1
        usual = [f"{_RIVAL}{number + 1}" for number in range(size)]
        odd = self._match_runner.protocol_adapter.odd_names if drill.needs_odd_names else usual
        return [[*odd[at : at + size], *usual][:size] for at in range(0, len(odd), size)]

    async def _attempt(self, pattern: Drill[Any], names: list[str], attempt: int) -> Drill[Any]:
        """Play a copy of the drill, and return that copy.

        Raise `_Failed` if the program fails. A client that a person has started keeps running from
        drill to drill. If it fails, the drill is repeated after a fresh start, and only that
        failure counts.
        """
        program = self._program
        while True:
            if program.program or (program.is_used and self._plays_again is False):
                await program.stop()
            elif program.player_port.visitor() is None:
                program.tap = None
            is_fresh = not program.is_used
            drill = copy.deepcopy(pattern)
            program.player_port.cut(drill.cutting)
            try:
                await self._drill(drill, names, self._seed * 1000 + attempt * 10)
            except _Failed:
                await program.stop()
                await self._match_runner.clear()
                if is_fresh:
                    raise
            else:
                if program.program:
                    await program.stop()
                await self._match_runner.clear()
                return drill

    async def _drill(self, drill: Drill[Any], names: list[str], seed: int) -> None:
        program, good_seats = self._program, self._good_seats()
        drill.me = good_seats[0] if drill.fixed_seat is None else drill.fixed_seat
        seat = await self._play(drill, names, seed, "")
        if not (drill.practice_match.is_over and drill.is_complete) or seat.is_gone:
            seat.tap.pass_end_on()
            return
        # It does not matter how a program reacts when the server closes after a match.
        is_judged = seat.tap.keeps_end_back or not seat.tap.was_closed_by_server
        if (
            drill.checks_ending
            and is_judged
            and await program.crashes_after(drill.practice_match.ended_at)
        ):
            assert program.process
            fault = Fault("crash", program.process.ending())
            advice = "" if isinstance(drill, InSeat) else drill.advice
            raise self._failure(drill, fault, advice, "when the match had ended")
        seat.tap.pass_end_on()
        plays_on = drill.checks_ending and self._plays_again and not isinstance(drill, InSeat)
        if not (drill.needs_second_match or plays_on):
            return
        await self._match_runner.clear()
        if seat.tap.was_closed_by_server and await self._has_quit():
            drill.remark = "It quits when the server closes: in a tournament, run it in a loop."
            await program.stop()
        kind = NextMatch if drill.needs_second_match else _BriefMatch
        following = kind(drill.name, drill.about, drill.advice)
        following.me = good_seats[1 % len(good_seats)]
        await self._play(following, names, seed + 5, "the next match")

    async def _has_quit(self) -> bool:
        program, timeout_s = self._program, self._match_runner.setup.timeouts.return_s
        await self._match_runner.server.until(
            lambda: program.has_ended or program.player_port.visitor() or not program.program,
            timeout_s,
        )
        return program.has_ended

    def _good_seats(self) -> list[int]:
        """Return the seats in which the program has not failed, or all if it failed in each.

        The first seat comes last, so that a fault in moving first fails one drill and not all.
        """
        seats = [*range(1, self._match_runner.table_size), 0]
        return [
            seat for seat in seats if seat not in self._seats or self._seats[seat].passed
        ] or seats

    async def _play(self, drill: Drill[Any], names: list[str], seed: int, which: str) -> Seat:
        match_runner, program = self._match_runner, self._program
        rivals = [Rival(name) for name in names]
        # The players log in in the order of their seats.
        for at, rival in enumerate(rivals[: drill.me]):
            if "{name}" not in rival.name:
                await match_runner.summon(rival, seed + at)
        if not program.program and program.player_port.visitor() is None:
            where = f"{program.options.host} port {program.player_port.port}"
            self._say(f"Start your client now, and connect it to {where}.")
        try:
            visitor = await program.get_ready(rivals[0].name.replace("{name}", _RIVAL))
        except Absent as absent:
            raise self._failure(drill, absent.fault, drill.advice if which else "", "") from None
        for rival in rivals:
            rival.name = rival.name.replace("{name}", visitor.name[:25].strip() or _RIVAL)
        lineup: Lineup = [*rivals[: drill.me], program, *rivals[drill.me :]]
        move_limit = None if drill.is_long else match_runner.game_adapter.short_match
        head_start_s = 0 if drill.cutting == "merged" else match_runner.setup.timeouts.head_start_s
        practice_match = await match_runner.play(lineup, drill, seed, 1, move_limit, head_start_s)
        seat = practice_match.seats[drill.me]
        if fault := seat.grave_fault:
            # The program's error output may still be on its way.
            await match_runner.server.next_change()
            moves = f"{drill.moves} move{'s' * (drill.moves != 1)}"
            when = f"after {moves}" if drill.moves else "before its first move"
            raise self._failure(
                drill, fault, drill.advice_on(fault), f"in {which}, {when}" if which else when
            )
        if seat.faults:
            refused = f"Refused moves: {seat.illegal_moves}, but it carried on. {seat.faults[0]}"
            drill.remark = f"{drill.remark} {refused}".strip()
        return seat

    def _failure(self, drill: Drill[Any], fault: Fault, advice: str, when: str) -> _Failed:
        if (
            fault.kind == "absent"
            and drill.cutting != "as_written"
            and self._program.player_port.taps
        ):
            advice, fault.cause = drill.advice, ""
        return _Failed(
            failure(drill, fault, advice, self._program, self._match_runner.protocol_adapter, when)
        )

    def _with_hint_from_seats(self, result: Result) -> Result:
        """Add a hint to a failure if the program has failed in the same way in a plain match.

        If a program fails in every seat, the drill's own advice may not be the real cause.
        """
        seats = self._seats.values()
        if len(seats) < self._match_runner.table_size or any(seat.passed for seat in seats):
            return result
        if alike := [seat.name for seat in seats if seat.kind == result.kind and seat.kind]:
            cause = f"It fails like this in a plain match too, so put `{alike[0]}` right first."
            return replace(result, cause=f"{cause} If this remains: {result.cause}")
        return result
