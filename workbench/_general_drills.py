"""This module has the drills that `parlour check` runs for every game.

A drill is a test match that puts the student's program into one situation. The rivals are the
program's opponents, which are built-in bots.
"""

import asyncio
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from games.contract import Step
from games.messages import Action, Message
from workbench.drill import Drill
from workbench.faults import Fault

# The program makes this many moves before a rival drops out, so that it has a position which it
# must forget afterwards.
_MOVES_BEFORE_DROP_OUT = 2
_PAUSE_S = 6  # This pause is longer than the usual read time-outs of clients.
# The pause takes at most this share of the time for a move.
_PAUSE_SHARE_OF_CLOCK = 0.6


@dataclass
class InSeat(Drill[Any]):
    """This drill lets the program play from one given seat."""

    seat: int = 0
    begins_at_once = checks_ending = True

    @property
    def fixed_seat(self) -> int:
        return self.seat

    def suits(self, opening: Any) -> bool:
        return self.practice_match.game_adapter.is_in_seat_order(opening)

    def advice_on(self, fault: Fault) -> str:
        return (
            self.advice if self.moves == 0 or (self.seat and fault.kind == "illegal_move") else ""
        )


class SecondMatch(Drill[Any]):
    """This drill lets the program play two matches without a restart."""

    begins_at_once = needs_second_match = True
    enough_s = math.inf

    def advice_on(self, fault: Fault) -> str:
        return ""  # A fault in the first match has another cause.


class NextMatch(Drill[Any]):
    """This is the match that follows another drill's match, without a restart of the program."""

    begins_at_once = True


class Split(Drill[Any]):
    """This drill sends each message to the program in several pieces."""

    begins_at_once, cutting = True, "split"


class Merged(Drill[Any]):
    """This drill sends several messages to the program in one piece."""

    begins_at_once, cutting = True, "merged"


class OddNames(Drill[Any]):
    """This drill gives the rivals names that are legal but unusual."""

    begins_at_once = needs_odd_names = True

    def advice_on(self, fault: Fault) -> str:
        names = " and ".join(f"`{self.practice_match.seats[rival].name}`" for rival in self.rivals)
        return f"It played against {names}. {self.advice}"


class Clock(Drill[Any]):
    """This drill checks that the program moves in time for a whole match."""

    begins_at_once = is_long = True
    enough_s = 90

    def advice_on(self, fault: Fault) -> str:
        return self.advice if fault.kind == "time_out" else ""

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        slowest_s = max(self.practice_match.seats[self.me].seconds, default=0)
        clock_s = self.practice_match.clock_s
        self.remark = f"Its slowest of {self.moves} moves took {slowest_s:.2f} s of {clock_s:g} s."
        if slowest_s > 0.9 * clock_s:
            self.remark += " That leaves little for a busy machine or a slow network."


class SlowRival(Drill[Any]):
    """This drill delays one move of a rival for several seconds."""

    moves_after = 2

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        if (
            self.has_begun
            or seat == self.me
            or not (self.moves and self.practice_match.is_due(seat))
        ):
            pass_on()
            return
        self.has_begun = True
        pause_s = min(_PAUSE_S, _PAUSE_SHARE_OF_CLOCK * self.practice_match.clock_s)
        self.advice = self.advice.format(seconds=f"{pause_s:g}")

        def go_on() -> None:
            self.complete()
            pass_on()

        asyncio.get_running_loop().call_later(pause_s, go_on)


class RivalDropsOut(Drill[Any]):
    """This drill disconnects a rival on its turn, in the middle of the game."""

    checks_ending, moves_after, tries = True, 4, 3

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if not self.has_begun and self.moves >= _MOVES_BEFORE_DROP_OUT and step.outcome is None:
            self.rival = next(filter(self.practice_match.is_due, self.rivals), -1)
            if self.rival >= 0:
                self.practice_match.seats[self.rival].is_muted = self.has_begun = True
                self.drop_out(self.rival)
        elif self.has_begun and not self.is_complete and seat == self.rival:
            # This lets `complete` mark the lines of this step in the log.
            self.has_begun = False
            self.complete()

    def drop_out(self, rival: int) -> None:
        self.practice_match.seats[self.me].tap.keeps_end_back = True
        self.practice_match.seats[rival].tap.socket.abort()


@dataclass
class RivalForfeits(RivalDropsOut):
    """This drill makes a rival give up in the middle of the game."""

    resignation: Message | None = None

    def drop_out(self, rival: int) -> None:
        assert self.resignation
        self.practice_match.send_as(rival, self.resignation)


class RivalTimesOut(Drill[Any]):
    """This drill lets the clock of a rival run out in the middle of the game."""

    checks_ending, moves_after, tries = True, 4, 3
    _is_stalling = False

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        is_time = (
            self.moves >= _MOVES_BEFORE_DROP_OUT
            and seat != self.me
            and self.practice_match.is_due(seat)
        )
        if self._is_stalling or not is_time:
            pass_on()
        else:
            self._is_stalling = True
            self.practice_match.let_time_out(seat, pass_on)

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if self._is_stalling and set(self.practice_match.timed_out) - {self.me}:
            self.complete()


_FIRST_SEAT = (
    "It is not ready to move first. The first turn comes together with the start of the match, "
    "before any rival has moved: set the game up before you read on."
)
_LATER_SEAT = (
    "It may take for granted that it moves first. Read its seat or colour from the start of the "
    "match, and apply the moves that rivals make before its first turn."
)
_ENDINGS = "Treat every ending like a normal one, and reset the game for the next match."


def general_drills(size: int, resignation: Message | None) -> list[Drill[Any]]:
    """Return the drills for a match of `size` players.

    `resignation` is the message with which a player gives up, if the protocol has one.
    """
    drills: list[Drill[Any]] = [
        InSeat(
            f"seat-{seat + 1}",
            f"plays from seat {seat + 1} of {size}",
            _LATER_SEAT if seat else _FIRST_SEAT,
            seat,
        )
        for seat in range(size)
    ]
    drills += [
        SecondMatch(
            "second-match",
            "plays two matches in a row",
            "A tournament gives it match after match. Keep running when one ends, and start each "
            "with a new board, seat and colour.",
        ),
        Split(
            "split-messages",
            "gets each message in several pieces",
            "It takes one read for a whole message. TCP may cut anywhere, even inside a "
            "character: collect bytes until a message is complete, and only then decode it.",
        ),
        Merged(
            "merged-messages",
            "gets several messages in one read",
            "It handles only one message of each read, makes a new buffered reader each time, or "
            "drops messages while it waits for an answer. Keep one buffer, and handle every "
            "complete message in it before you read again.",
        ),
        SlowRival(
            "slow-opponent",
            "waits for an opponent that thinks long",
            "The opponent thought for {seconds} s. Wait for the server without a read time-out, "
            "and move only when it is your turn.",
        ),
        RivalDropsOut(
            "opponent-leaves",
            "goes on when an opponent disconnects",
            f"An opponent disconnected in mid-game, which may end the match early. {_ENDINGS}",
        ),
    ]
    if resignation:
        drills.append(
            RivalForfeits(
                "opponent-forfeits",
                "goes on when an opponent gives up",
                f"An opponent gave up in mid-game, which may end the match early. {_ENDINGS}",
                resignation,
            )
        )
    return [
        *drills,
        RivalTimesOut(
            "opponent-times-out",
            "goes on when an opponent's clock runs out",
            f"An opponent ran out of time, so the server ended its turn or the match. {_ENDINGS}",
        ),
        OddNames(
            "odd-names",
            "plays opponents with unusual legal names",
            "A name may hold spaces, accents, words of the protocol or your own name. Read UTF-8, "
            "parse each field, and compare whole values instead of searching the line.",
        ),
        Clock(
            "clock",
            "answers within the clock for a whole match",
            "It thinks too long in some position, or misses a prompt. Give its search a deadline "
            "well inside the clock.",
        ),
    ]
