"""This module plays random matches to test that a game behaves as the server expects."""

import json
import random
from typing import Any

import msgspec
from msgspec.msgpack import decode, encode

from games import causes
from games.chance import Chance
from games.contract import NO_SEAT, Outcome, Rules, Step
from games.discovery import fault_of
from games.duel import DuelRules, Place, TwoPlayerRules
from games.messages import Action, Message, Refusal, Refused

# A move must not contain these characters, because clients' parsers split at them.
_FORBIDDEN_CHARACTERS = set('"\\,:{}[]')
_ENDINGS: tuple[Message, ...] = (causes.TimeOut(), causes.Leave(), causes.Abort())


def check_rules(
    rules: Rules[Any, Any],
    options: Any = None,
    *,
    players: int | None = None,
    matches: int = 20,
    max_steps: int = 10_000,
) -> None:
    """Play random matches, and raise `AssertionError` if the game breaks the contract.

    The error names the broken requirement, the seed and the step. Pass `options` if the game's
    options have no defaults, or if the game needs a limit in order to end.
    """
    if fault := fault_of(rules):
        raise AssertionError(fault)
    plain = msgspec.to_builtins(rules.options_type() if options is None else options)
    for seed in range(matches):
        random_match = _RandomMatch(
            rules, plain, players or rules.seats[seed % len(rules.seats)], seed
        )
        random_match.play(max_steps)
        random_match.replay()


class _RandomMatch:
    """This class plays one random match, and then checks that its replay gives the same results.

    The match keeps its state in memory. The replay encodes and decodes the state before each step.
    """

    def __init__(self, rules: Rules[Any, Any], options: Any, players: int, seed: int) -> None:
        self._rules, self._options, self._seed = rules, options, seed
        self._names = [f"player{seat}" for seat in range(players)]
        self._dice = random.Random(seed)
        self._log: list[tuple[int, Message, Any]] = []
        self._at = 0
        self._clock_s: float | None = None

    def _require(self, holds: object, promise: str) -> None:
        if not holds:
            raise AssertionError(f"{self._rules.id}, seed {self._seed}, step {self._at}: {promise}")

    def _start(self) -> tuple[Any, Step]:
        step = Step(self._names, Chance(self._seed))
        options = msgspec.convert(self._options, self._rules.options_type)
        return self._rules.start(options, step), step

    def _unpacked(self, state: Any) -> Any:
        try:
            return decode(encode(state), type=self._rules.state_type)
        except (TypeError, OverflowError, msgspec.MsgspecError) as error:
            self._require(False, f"the state does not survive packing ({error})")

    def play(self, max_steps: int) -> None:
        rules, seats = self._rules, range(len(self._names))
        state, step = self._start()
        self._log.append((NO_SEAT, causes.Start(), _effects(state, step)))
        # A bare `Action` belongs to no game. It is included because any client's action can reach
        # the rules.
        seen: list[Action] = [Action()]
        while step.outcome is None:
            self._at += 1
            self._clock_s = step.clock_s if step.restarts_clock else self._clock_s
            self._require(self._at <= max_steps, "random play does not end")
            self._require(self._unpacked(state) == state, "packing changes the state")
            legal = [(seat, move) for seat in seats for move in rules.legal_actions(state, seat)]
            self._require(legal or self._clock_s is not None, "nobody can act, and no clock runs")
            self._probe(state, step.chance, seen, legal)
            seat, cause = self._dice.choice(legal) if legal else (NO_SEAT, causes.TimeOut())
            seen += [cause] if isinstance(cause, Action) else []
            step = Step(self._names, step.chance)
            self._require(not self._is_refused(state, seat, cause, step), f"{cause} is refused")
            self._log.append((seat, cause, _effects(state, step)))
        self._require(len(step.outcome.placings) == len(seats), "a seat has no placing")

    def _is_refused(self, state: Any, seat: int, cause: Message, step: Step) -> bool:
        try:
            causes.apply(self._rules, state, seat, cause, step)
        except Refusal:
            return True
        return any(isinstance(event, Refused) for _, event in step.events)

    def _probe(
        self, state: Any, chance: Chance, seen: list[Action], legal: list[tuple[int, Action]]
    ) -> None:
        """Check the views, and try a random action and a random ending on copies of the state."""
        rules, seat = self._rules, self._dice.randrange(len(self._names))
        for reveal in (False, True):
            try:
                json.dumps(rules.view(state, reveal=reveal))
            except TypeError as error:
                self._require(False, f"the view is not JSON ({error})")
        copy, step = self._unpacked(state), Step(self._names, Chance(chance.state))
        action = self._dice.choice(seen)
        try:
            rules.act(copy, seat, action, step)
        except Refusal:
            step.change_nothing()
        is_same = copy == state and step.chance == chance
        self._require(step.changed or is_same, f"refusing {action} changes the state")
        ending = self._dice.choice(_ENDINGS)
        if not isinstance(ending, causes.TimeOut) or self._clock_s is not None:
            step = Step(self._names, Chance(chance.state))
            causes.apply(rules, self._unpacked(state), seat, ending, step)
        if isinstance(rules, TwoPlayerRules):
            self._probe_duel(rules, state, [move for _, move in legal if isinstance(move, Place)])

    def _probe_duel(self, rules: TwoPlayerRules[Any], state: Any, legal: list[Place]) -> None:
        texts = [move.text for move in legal]
        self._require(len(set(texts)) == len(texts), "two legal moves are written alike")
        is_plain = all(
            t == t.strip() and t.isprintable() and not set(t) & _FORBIDDEN_CHARACTERS for t in texts
        )
        self._require(is_plain and all(texts), "a move cannot be written on the wire")
        copy = self._unpacked(state)
        own = rules.suggest(copy, self._dice)
        self._require(isinstance(own, str | None), f"the bot suggests {own!r}, which is not text")
        self._require(own is None or own in texts, f"the bot suggests {own!r}, which is illegal")
        self._require(copy == state, "the bot changes the state")
        if isinstance(rules, DuelRules):
            move = rules.move_of(self._dice.randrange(rules.cell_count))
            step = Step(self._names, Chance(0))
            is_refused = self._is_refused(copy, state.to_move, Place(move, str(move)), step)
            if str(move) in texts:
                self._require(not is_refused, f"the legal move {move} is refused")
            else:
                self._require(is_refused, f"`placed` and `open_cells` differ on {move}")

    def replay(self) -> None:
        state, step = self._start()
        for at, (seat, cause, effects) in enumerate(self._log):
            self._at = at
            if at:
                state, step = self._unpacked(state), Step(self._names, step.chance)
                self._is_refused(state, seat, decode(encode(cause), type=type(cause)), step)
            self._require(_effects(state, step) == effects, "the replay differs from the match")


def _effects(state: Any, step: Step) -> Any:
    try:
        decode(encode(step.outcome), type=Outcome | None)
        for _, event in step.events:
            decode(encode(event), type=type(event))
        return decode(encode((state, step.events, step.outcome, step.clock_s)))
    except (TypeError, OverflowError, msgspec.ValidationError) as error:
        raise AssertionError(f"the state or an event does not survive packing ({error})") from None
