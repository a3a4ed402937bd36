"""A game adapter tells the workbench what it must know about one game.

Every package here offers `GAME_ADAPTERS`, which maps a class of rules to its adapter.
"""

from collections.abc import Sequence
from typing import Any, ClassVar, Generic

from games.contract import Rules, State
from games.messages import Action
from shared._plugins.discovery import collect
from workbench.drill import Drill


class GameAdapter(Generic[State]):
    """This base class works for any game. A game that uses it gets only the general drills."""

    # Most drills use this move limit, which is counted as in a tournament.
    short_match: ClassVar[int | None] = None
    # Even a correct client can get a refusal with one of these codes.
    harmless_refusals: ClassVar[tuple[str, ...]] = ()

    def __init__(self, rules: Rules[State, Any]) -> None:
        self.rules = rules

    def drills(self) -> Sequence[Drill[State]]:
        """Return the drills for the rare situations of this game."""
        return ()

    def adjust(self, options: Any) -> None:
        """Change the options of every drill's match."""

    def is_in_seat_order(self, opening: State) -> bool:
        """Return whether seat 0 moves first, and the others follow in order.

        A game needs this method only if chance decides who starts.
        """
        return True

    def is_due(self, state: State, seat: int) -> bool:
        """Return whether the match is waiting for a move from that seat."""
        awaited = self.rules.awaited(state)
        return seat in awaited if awaited else bool(self.rules.legal_actions(state, seat))

    def is_out(self, state: State, seat: int) -> bool:
        """Return whether that seat's result is final, so that its player may leave."""
        return False

    def forgives(self, code: str) -> bool:
        """Return whether a client still passes if it carries on after this refusal."""
        return False

    def objection(self, state: State, seat: int, action: Action) -> str | None:
        """Return what is wrong with an action that the rules would correct silently, or None."""
        return None


def game_adapter_of(rules: Rules[Any, Any]) -> GameAdapter[Any]:
    """Return the adapter for these rules or their nearest base class, or else the default."""
    offered = collect(__name__, "GAME_ADAPTERS").values()
    adapters: dict[type, type[GameAdapter[Any]]] = {
        kind: adapter for package in offered for kind, adapter in package.items()
    }
    matching = (adapters[kind] for kind in type(rules).__mro__ if kind in adapters)
    return next(matching, GameAdapter)(rules)
