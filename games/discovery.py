"""This module finds games through the entry points of installed packages, including Parlour."""

import inspect
import pkgutil
import re
import traceback
from collections.abc import Iterable, Iterator
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

from games.chance import Chance
from games.contract import Rules, Step
from games.duel import DuelOptions, DuelRules, TwoPlayerRules

GROUP = "parlour.games"
_OWN = EntryPoint("built-in", "games", GROUP)
_ID = re.compile(r"[a-z][a-z0-9_-]{0,29}")
# A title must not contain the characters at which clients' parsers split.
_TITLE = re.compile(r'(?! )[^"\\,:{}\[\]]{1,60}(?<! )')


def installed() -> list[EntryPoint]:
    """Return the entry points of all games.

    Parlour's own entry point comes first, so that its games win any conflict. It is always added,
    because the metadata of an old editable install may lack it.
    """
    return [
        _OWN,
        *sorted((point for point in entry_points(group=GROUP) if point != _OWN), key=name_of),
    ]


def discover(points: Iterable[EntryPoint]) -> tuple[dict[str, Rules[Any, Any]], list[str]]:
    """Return the games by their id, and an error message for each game that cannot be used."""
    found: list[Rules[Any, Any]] = []
    faults = []
    for point in points:
        try:
            for rules in _offered(point.load()):
                if fault := fault_of(rules) or _clash(rules, found):
                    faults.append(unusable(point, fault))
                else:
                    found.append(rules)
        except (Exception, SystemExit) as error:
            faults.append(unusable(point, cause_of(error)))
    return {rules.id: rules for rules in sorted(found, key=lambda rules: rules.number)}, faults


def name_of(point: EntryPoint) -> str:
    """Return the name under which pip knows the entry point's package."""
    return point.dist.name if point.dist else point.name


def unusable(point: EntryPoint, fault: str) -> str:
    return f"The plug-in {name_of(point)} cannot be used: {fault}; correct it or uninstall it."


def cause_of(error: BaseException) -> str:
    """Describe the error in one line, with the place in the plug-in where it was raised."""
    text = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".")
    frames = traceback.extract_tb(error.__traceback__)
    if isinstance(error, SyntaxError) or frames[-1].filename.startswith(("<", __file__)):
        return text
    return f"{text} ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"


def _offered(target: Any) -> Iterator[Any]:
    """Yield the games that an entry point offers.

    `target` is a `Rules` object, its class, a module with `RULES`, or a package whose subpackages
    each have `RULES`.
    """
    if not inspect.ismodule(target):
        yield target() if inspect.isclass(target) else target
    elif "RULES" in vars(target):
        yield from _offered(target.RULES)
    else:
        inside = [
            info for info in pkgutil.iter_modules(vars(target).get("__path__", [])) if info.ispkg
        ]
        if not inside:
            raise LookupError(f"{target.__name__} has no RULES")
        for package in inside:
            yield from _offered(import_module(f"{target.__name__}.{package.name}").RULES)


def fault_of(rules: Any) -> str | None:
    """Return why `rules` cannot be used as a game, or None if it can."""
    if not isinstance(rules, Rules):
        return f"it offers a {type(rules).__name__} and no Rules"
    for name in ("id", "title", "number", "seats", "state_type", "options_type"):
        if not hasattr(rules, name):
            return f"{type(rules).__name__} has no `{name}`"
    if not (isinstance(rules.id, str) and _ID.fullmatch(rules.id)):
        return f"the id {rules.id!r} is not a word of up to 30 small letters, digits, _ and -"
    if not _TITLE.fullmatch(rules.title) or not rules.title.isprintable():
        return f'the title {rules.title!r} is empty, too long or has one of " \\ , : {{}} []'
    if type(rules.number) is not int or not 1 <= rules.number <= 63:
        return f"the number of {rules.id} is {rules.number!r}, and not one from 1 to 63"
    if rules.board_script and not Path(rules.board_script).is_file():
        return f"its board {rules.board_script} is missing"
    if isinstance(rules, DuelRules) and not hasattr(rules, "grid"):
        return f"{type(rules).__name__} has neither `columns` and `rows` nor `side`"
    if isinstance(rules, TwoPlayerRules):
        state = rules.start(DuelOptions(), Step(("first", "second"), Chance(0)))
        rules.view(state)
        if not (moves := rules.legal_actions(state, 0)):
            return f"{rules.id} has no first move"
        if not all(isinstance(move.text, str) for move in moves):
            return f"`moves` of {rules.id} must give each move as text"
    elif rules.realm == TwoPlayerRules.realm:
        return f"{rules.realm} carries only DuelRules and TurnRules, and {rules.id} is neither"
    return None


def _clash(rules: Rules[Any, Any], others: Iterable[Rules[Any, Any]]) -> str | None:
    for other in others:
        whose = f"{other.title} in {type(other).__module__}"
        if rules.id == other.id:
            return f"the id {rules.id} is taken by {whose}"
        if rules.number == other.number:
            return f"the number {rules.number} is taken by {whose}"
        if {rules.id, rules.title.casefold()} & {other.id, other.title.casefold()}:
            return f"clients could not tell {rules.title} from {whose}"
    return None
