"""This module plays the matches of `parlour spar`.

It plays one match at a time, so that no program takes CPU time from a program in another match.
"""

import math
import random
from collections.abc import AsyncIterator
from itertools import islice
from typing import TYPE_CHECKING

from shared.errors import SetupError
from workbench._match_runner import MatchRunner, Rival
from workbench._practice_match import PracticeMatch
from workbench._seat import Seat
from workbench.contestant import Contestant
from workbench.faults import Absent, Fault
from workbench.script import Script
from workbench.spar.schedule import Table, tables
from workbench.spar.tally import Tally

if TYPE_CHECKING:
    from workbench.spar.archive import Archive

# At most this many programs run at once. The others are started again for their next match.
_MOST_RUNNING = 8


class Spar:
    def __init__(
        self,
        match_runner: MatchRunner,
        programs: dict[str, Contestant],
        level: str,
        seed: int,
        archive: "Archive | None" = None,
    ) -> None:
        self.tallies = [Tally(name) for name in programs]
        self._match_runner = match_runner
        self._programs = list(programs.values())
        self._level = level
        self._seed = seed
        self._archive = archive
        # These programs do not come back after a match, so they are restarted for each one.
        self._needs_restarts: set[Contestant] = set()

    async def run(self, matches: int) -> AsyncIterator[int]:
        chance = random.Random(self._seed)
        schedule = tables(
            len(self._programs), self._match_runner.table_size, random.Random(self._seed)
        )
        for number, table in enumerate(islice(schedule, matches), 1):
            seed = chance.getrandbits(62)
            await self._make_room(table)
            while not await self._play(number, table, seed):
                pass
            yield number

    async def _make_room(self, table: Table) -> None:
        idle = [
            program
            for at, program in enumerate(self._programs)
            if program.process and at not in table
        ]
        for program in idle[_MOST_RUNNING - len(table) :]:
            await program.stop()

    async def _play(self, number: int, table: Table, seed: int) -> bool:
        """Play and count one match. Return false if it must be played again."""
        entered = {seat: at for seat, at in enumerate(table) if at is not None}
        absent: dict[int, Fault] = {}
        for seat, at in entered.items():
            self._programs[at].log.clear()
            if fault := await self._get_ready(number, at):
                absent[seat] = fault
        for seat, at in entered.items():  # A program may have quit while another was starting.
            if seat not in absent and self._programs[at].player_port.visitor() is None:
                if self._programs[at].is_used:
                    return False
                absent[seat] = Fault("absent", "lost its connection before its match began")
        ranks = [math.inf if seat in absent else 1.0 for seat in range(len(table))]
        if len(absent) < len(entered) and len(table) - len(absent) > 1:
            lineup = [
                self._programs[entered[seat]]
                if seat in entered and seat not in absent
                else Rival(f"{self._level}{seat + 1}", self._level)
                for seat in range(len(table))
            ]
            used = [
                player for player in lineup if isinstance(player, Contestant) and player.is_used
            ]
            practice_match = await self._match_runner.play(lineup, Script(), seed, number)
            await self._match_runner.clear()
            if await self._stop_programs_that_quit(practice_match, used):
                return False
            ranks = [max(pair) for pair in zip(ranks, self._ranks(practice_match), strict=True)]
            for seat in entered.keys() - absent.keys():
                await self._count_moves_and_faults(
                    number, entered[seat], practice_match.seats[seat]
                )
            if (
                self._archive
                and practice_match.outcome
                and (result := self._match_runner.server.last_result)
            ):
                self._archive.add_result(result)
        for seat, at in entered.items():
            self.tallies[at].add_match(ranks[seat], ranks[:seat] + ranks[seat + 1 :])
            if self._archive:
                self._archive.add_wire(number, at, self._programs[at], self.tallies[at].name)
            if seat in absent:
                self.tallies[at].add_fault(number, absent[seat], self._programs[at].output()[1])
                await self._programs[at].stop()
        return True

    async def _get_ready(self, number: int, at: int) -> Fault | None:
        program = self._programs[at]
        if program.never_logs_in:
            return Fault("absent", "was not started again, since it never came to play")
        if program in self._needs_restarts and program.is_used:
            await program.stop()
        while True:
            try:
                await program.get_ready(f"{self._level}1")
            except Absent as absent:
                if not program.is_used:
                    self._stop_if_only_program_is_absent(program, absent.fault)
                    return absent.fault
                await self._restart_after_match(number - 1, at)
            else:
                return None

    def _stop_if_only_program_is_absent(self, program: Contestant, fault: Fault) -> None:
        """Stop with an error if this is the only program, and it has never logged in."""
        if len(self._programs) == 1 and not program.has_ever_arrived:
            said = [f" Its last words: {line.strip()}" for line in program.output()[1][-1:]]
            raise SetupError(f"The program {fault.text}; try `parlour check`.{''.join(said)}")

    async def _restart_after_match(self, number: int, at: int) -> None:
        program = self._programs[at]
        was_sent_away = program.tap and program.tap.was_closed_by_server
        if program.process and program.process.exit_status and not was_sent_away:
            fault = Fault("crash", f"{program.process.ending()} after the match")
            self.tallies[at].add_fault(number, fault, program.output()[1])
        elif not program.has_ended:
            self._needs_restarts.add(program)
        await program.stop()

    async def _stop_programs_that_quit(
        self, practice_match: PracticeMatch, used: list[Contestant]
    ) -> bool:
        """Stop the programs that quit normally as this match began. Return whether any did.

        A program that plays one match per run may be given its next seat just before it quits.
        """
        leavers = [
            seat.contestant
            for seat in practice_match.seats
            if seat.contestant in used and not seat.seconds and _has_crashed(seat)
        ]
        leavers = [
            program
            for program in leavers
            if program and not (program.process and program.process.exit_status)
        ]
        for program in filter(None, leavers):
            self._needs_restarts.add(program)
            await program.stop()
        return bool(leavers)

    @staticmethod
    def _ranks(practice_match: PracticeMatch) -> list[float]:
        placings = practice_match.outcome.placings if practice_match.outcome else None
        return [
            math.inf if _has_crashed(seat) else placings[number].rank if placings else 1
            for number, seat in enumerate(practice_match.seats)
        ]

    async def _count_moves_and_faults(self, number: int, at: int, seat: Seat) -> None:
        program, tally = self._programs[at], self.tallies[at]
        tally.add_moves(seat.seconds)
        for fault in seat.faults:
            tally.add_fault(number, fault, program.output()[1] if fault.kind == "crash" else ())
        listed = sum(fault.kind == "illegal_move" for fault in seat.faults)
        tally.counts["illegal_move"] += seat.illegal_moves - listed
        if any(fault.kind in ("crash", "time_out") for fault in seat.faults):
            # The program may hang, or still be thinking about the last match.
            await program.stop()


def _has_crashed(seat: Seat) -> bool:
    return any(fault.kind == "crash" for fault in seat.faults)
