"""This module lists every game that stored data can name, also those that have been uninstalled."""

from collections.abc import Iterable
from typing import Any, NoReturn

from msgspec import Struct

from games.contract import Rules
from games.registry import GAMES
from shared._plugins.realm import Realm, RealmSettings
from shared.realms import REALM_OF_GAME, REALMS


class GameFacts(Struct, frozen=True):
    """These facts are enough to count and show a game's results without its rules."""

    id: str
    number: int
    title: str
    realm: str
    realm_title: str
    names_ignore_case: bool
    ranked_by: str
    low_score_is_best: bool
    min_players: int
    max_players: int


class NotInstalled(Exception):
    """The rules of a game were needed, and its plug-in has been uninstalled."""


class Removed(Rules[Any, Any]):
    """These rules replace those of an uninstalled game. Its matches can only be aborted."""

    state_type: Any = Any
    options_type: Any = Any

    def __init__(self, facts: GameFacts) -> None:
        for name in ("id", "number", "title", "realm", "ranked_by", "low_score_is_best"):
            setattr(self, name, getattr(facts, name))
        vars(self)["seats"] = range(facts.min_players, facts.max_players + 1)

    def _fail(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise NotInstalled(f"{self.title} is not installed")

    start = act = time_out = leave = abort = legal_actions = _fail

    def view(self, state: Any, *, reveal: bool = False) -> dict[str, Any]:
        return {}


# Unlike `GAMES`, these two also hold the uninstalled games that `remember` has added.
KNOWN: dict[str, Rules[Any, Any]] = dict(GAMES)
BY_NUMBER = {rules.number: rules for rules in GAMES.values()}


def facts_of(game: str) -> GameFacts:
    rules, realm = KNOWN[game], REALM_OF_GAME[game]
    return GameFacts(
        *(rules.id, rules.number, rules.title, realm.name, realm.title, realm.names_ignore_case),
        rules.ranked_by,
        rules.low_score_is_best,
        rules.seats[0],
        rules.seats[-1],
    )


def remember(stored: Iterable[GameFacts]) -> None:
    """Add the games that are not installed to `KNOWN`, so that their results can be shown."""
    for facts in stored:
        if facts.id not in KNOWN:
            REALM_OF_GAME[facts.id] = REALMS.get(facts.realm) or Realm(
                facts.realm, facts.realm_title, (), RealmSettings, facts.names_ignore_case
            )
            KNOWN[facts.id] = Removed(facts)
            BY_NUMBER.setdefault(facts.number, KNOWN[facts.id])
