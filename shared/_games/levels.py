"""How well a built-in bot plays. A game's rules decide which levels it has."""

from games.duel import DuelRules, TurnRules
from games.registry import GAMES
from shared.errors import SetupError

RANDOM, CASUAL, STRONG = "random", "casual", "strong"
_OTHER_NAMES = {"roborally": {"planner": CASUAL}}  # as its protocol lists them


def levels_of(game: str) -> tuple[str, ...]:
    """Weakest first."""
    rules = GAMES[game]
    if isinstance(rules, TurnRules) and type(rules).suggest is TurnRules.suggest:
        return (RANDOM,)
    return (RANDOM, CASUAL, STRONG) if isinstance(rules, DuelRules) else (RANDOM, CASUAL)


def level_named(game: str, text: str) -> str:
    """In any case. No text means `casual`, if the game has it; an unknown one is a `SetupError`."""
    known = _OTHER_NAMES.get(game, {}) | {level: level for level in levels_of(game)}
    if level := known.get(text.strip().lower() or (CASUAL if CASUAL in known else RANDOM)):
        return level
    raise SetupError(
        f"{GAMES[game].title} has no level {text[:50]!r}; choose from {', '.join(known)}."
    )
