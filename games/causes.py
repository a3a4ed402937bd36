"""This module defines the inputs that change a match without being a player's action.

Running matches and replays both pass their inputs to the rules through `apply`.
"""

from typing import Any

from games.contract import Rules, Step
from games.messages import Action, Message, tagged


class Cause(Message, frozen=True, tag=tagged("match")):
    """A cause is an input to the rules that is not a player's action, such as a time-out."""


class Start(Cause, frozen=True):
    pass


class TimeOut(Cause, frozen=True):
    # This is true if the time was cut short because all awaited players keep timing out.
    early: bool = False


class Leave(Cause, frozen=True):
    pass


class Join(Cause, frozen=True):
    name: str


class Rename(Cause, frozen=True):
    name: str


class Abort(Cause, frozen=True):
    # The players in these seats lost their connection through no fault of their own.
    lost_seats: tuple[int, ...] = ()


def apply(rules: Rules[Any, Any], state: Any, seat: int, cause: Message, step: Step) -> None:
    if isinstance(cause, Action):
        rules.act(state, seat, cause, step)
        return
    match cause:
        case TimeOut(early):
            step.set_clock(None)
            step.timed_out = rules.awaited(state)
            (rules.hurry if early else rules.time_out)(state, step)
        case Leave():
            rules.leave(state, seat, step)
        case Join(name):
            _rename(step, seat, name)
            rules.join(state, seat, step)
        case Rename(name):
            _rename(step, seat, name)
        case Abort(lost_seats):
            rules.abort(state, lost_seats, step)
        case _:
            raise TypeError(f"{cause!r} cannot happen in a running match")


def _rename(step: Step, seat: int, name: str) -> None:
    step.names = [name if index == seat else old for index, old in enumerate(step.names)]
