"""In RoboRally, all players program their robots at once, and race them over checkpoints.

A program is five cards.
"""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

from games.contract import Rules, Step
from games.messages import Action, Refusal
from games.roborally import messages, turns
from games.roborally.cards import Deck
from games.roborally.ending import dismiss, end_race
from games.roborally.execution import announce_status
from games.roborally.questions import settle
from games.roborally.scenario import MAX_PLAYERS
from games.roborally.state import Race, RaceOptions, Robot
from games.roborally.view import view_of


class RoboRally(Rules[Race, RaceOptions]):
    id = "roborally"
    title = "RoboRally"
    number = 5
    seats = range(1, MAX_PLAYERS + 1)
    state_type = Race
    options_type = RaceOptions

    def start(self, options: RaceOptions, step: Step) -> Race:
        starts = options.scenario.board.starts
        seed = step.chance.below(1 << 48) if options.rng_seed is None else options.rng_seed
        race = Race(
            options.scenario,
            options.timeouts_ms,
            options.max_turns,
            options.max_silent_turns,
            Deck.seeded(seed),
            [Robot(seat, starts[seat + 1], starts[seat + 1]) for seat in range(len(step.names))],
        )
        step.announce(messages.Started(options.game, tuple(step.names), options.scenario))
        announce_status(race, step)
        turns.line_up(race, step)
        turns.proceed(race, step)
        return race

    def act(self, state: Race, seat: int, action: Action, step: Step) -> None:
        if not isinstance(action, messages.Answer):
            raise Refusal("unknown_action", "RoboRally has no such action")
        question = state.open_question(seat)
        if question is None or question.choice != action.choice.upper():
            raise action.refusal()
        state.heard_in_turn = state.turn
        settle(question, action.indices, step)
        turns.proceed(state, step)

    def awaited(self, state: Race) -> list[int]:
        return [question.seat for question in state.questions if question.answer is None]

    def time_out(self, state: Race, step: Step) -> None:
        for question in state.questions:
            if question.answer is None:
                step.announce(messages.TimedOut(step.names[question.seat], question.choice))
                settle(question, (), step)
        turns.proceed(state, step)

    def leave(self, state: Race, seat: int, step: Step) -> None:
        if question := state.open_question(seat):
            settle(question, (), step)
        left = messages.Left(step.names[seat])
        step.tell(seat, left)
        step.tell_others(seat, event=left)
        _withdraw(state, state.robots[seat])
        if any(robot.present for robot in state.robots):
            turns.proceed(state, step)
        else:
            end_race(state, "abandoned", step)

    def abort(self, state: Race, lost_seats: Sequence[int], step: Step) -> None:
        dismiss(state, [], step)

    def legal_actions(self, state: Race, seat: int) -> list[messages.Answer]:
        question = state.open_question(seat)
        if question is None:
            return []
        orderings = permutations(range(len(question.options)), question.picks)
        return [messages.Answer(question.choice, indices) for indices in orderings]

    def view(self, state: Race, *, reveal: bool = False) -> dict[str, Any]:
        return view_of(state, reveal)


def _withdraw(race: Race, robot: Robot) -> None:
    """Take a leaving player's robot off the board, and discard its cards.

    A robot that has already finished keeps its rank.
    """
    hand = [card for q in race.questions if q.seat == robot.seat for card in q.cards]
    race.deck.discards += robot.registers + hand
    race.questions = [question for question in race.questions if question.seat != robot.seat]
    race.doomed = [seat for seat in race.doomed if seat != robot.seat]
    robot.registers, robot.position, robot.present = [], None, False
    if robot.standing == "racing":
        robot.standing = "left"
