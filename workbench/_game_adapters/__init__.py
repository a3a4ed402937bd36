"""What the bench knows of each game. Every package here offers `COACHES`, by class of rules."""

from collections.abc import Sequence
from typing import Any, ClassVar, Generic

from games.contract import Rules, State
from games.messages import Action
from shared._plugins.discovery import collect
from workbench.drill import Drill


class GameAdapter(Generic[State]):
    """As it is, it serves any game, which then gets the general drills."""

    short_match: ClassVar[int | None] = None  # a tournament's move limit that suits most drills
    harmless_refusals: ClassVar[tuple[str, ...]] = ()  # codes that a sound client can get too

    def __init__(self, rules: Rules[State, Any]) -> None:
        self.rules = rules

    def drills(self) -> Sequence[Drill[State]]:
        """The game's rare turns."""
        return ()

    def adjust(self, options: Any) -> None:
        """Changes the options of every drill's match."""

    def is_in_seat_order(self, opening: State) -> bool:
        """Where lots are drawn for who starts."""
        return True

    def is_due(self, state: State, seat: int) -> bool:
        """Whether the match waits for that seat."""
        awaited = self.rules.awaited(state)
        return seat in awaited if awaited else bool(self.rules.legal_actions(state, seat))

    def is_out(self, state: State, seat: int) -> bool:
        """Whether its result stands, so that it may leave."""
        return False

    def forgives(self, code: str) -> bool:
        """Whether a client passes that carries on after this refusal."""
        return False

    def objection(self, state: State, seat: int, action: Action) -> str | None:
        """What is wrong with an action that the rules would put right in silence."""
        return None


def game_adapter_of(rules: Rules[Any, Any]) -> GameAdapter[Any]:
    offered = collect(__name__, "GAME_ADAPTERS").values()
    adapters: dict[type, type[GameAdapter[Any]]] = {
        k: v for some in offered for k, v in some.items()
    }
    return next((adapters[kind] for kind in type(rules).__mro__ if kind in adapters), GameAdapter)(
        rules
    )
