"""A level says how well a built-in bot plays. A game's rules decide which levels it has."""

from games.duel import DuelRules, TurnRules
from games.registry import GAMES
from shared.errors import SetupError

RANDOM, CASUAL, STRONG = "random", "casual", "strong"
_OTHER_NAMES = {"roborally": {"planner": CASUAL}}  # The RoboRally protocol uses this name.


def levels_of(game: str) -> tuple[str, ...]:
    """Return the game's levels, with the weakest first."""
    rules = GAMES[game]
    if isinstance(rules, TurnRules) and type(rules).suggest is TurnRules.suggest:
        return (RANDOM,)
    return (RANDOM, CASUAL, STRONG) if isinstance(rules, DuelRules) else (RANDOM, CASUAL)


def level_named(game: str, text: str) -> str:
    """Return the level that the text names, in upper or lower case.

    An empty text means `casual` if the game has that level. An unknown name raises `SetupError`.
    """
    known = _OTHER_NAMES.get(game, {}) | {level: level for level in levels_of(game)}
    if level := known.get(text.strip().lower() or (CASUAL if CASUAL in known else RANDOM)):
        return level
    raise SetupError(
        f"{GAMES[game].title} has no level {text[:50]!r}; choose from {', '.join(known)}."
    )
