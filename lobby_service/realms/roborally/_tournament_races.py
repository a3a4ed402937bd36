"""A tournament's races: their course, their clocks, and getting their players into them."""

from itertools import count
from operator import attrgetter

from msgspec.structs import replace

from games.messages import Refusal
from games.roborally.scenario import Scenario
from lobby_service.managed import with_limits
from lobby_service.realms.roborally.games import Games
from lobby_service.realms.roborally.records import Game
from shared.realms.roborally.settings import RoboRallySettings
from shared.tournaments.records import Pairing, Terms

_USUAL_TABLE_SIZE = 4


def terms_for(asked: Terms, scenarios: dict[str, Scenario], settings: RoboRallySettings) -> Terms:
    """Without a scenario, the smallest that has room for a table."""
    roomy = [one for one in scenarios.values() if one.max_players >= (asked.table_size or 2)]
    choices = [one for one in roomy if asked.scenario in (None, one.name)]
    if not choices:
        names = ", ".join(one.name for one in roomy) or "none"
        raise Refusal("invalid", f"the scenarios with room for such a table are: {names}")
    usual = [one for one in choices if one.max_players >= _USUAL_TABLE_SIZE]
    scenario = min(usual or choices, key=attrgetter("max_players", "name"))
    terms = with_limits(asked, settings.programming_seconds, settings.max_turns)
    size = asked.table_size or scenario.max_players
    return replace(terms, scenario=scenario.name, table_size=size)


def create_game(games: Games, scenario: Scenario, terms: Terms, pairing: Pairing) -> Game:
    """It has no master. No choice may take longer than a tournament's turn."""
    stem = f"Round {pairing.round} table {pairing.position + 1}"
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    game = games.open(scenario, next(name for name in names if games.get(name) is None))
    turn_ms = round((terms.turn_seconds or 0) * 1000)
    game.timeouts_ms = {choice: min(ms, turn_ms) for choice, ms in game.timeouts_ms.items()}
    game.timeouts_ms["PROGRAMMING"] = turn_ms
    return game
