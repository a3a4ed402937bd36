"""This module chooses the scenario and the time limits of a RoboRally tournament's races.

It also creates the game for each race.
"""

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
    """Return the tournament's terms with a scenario, a table size and limits filled in.

    If the admin named no scenario, the smallest one that has room for a table is chosen.
    """
    large_enough = [
        candidate
        for candidate in scenarios.values()
        if candidate.max_players >= (asked.table_size or 2)
    ]
    choices = [candidate for candidate in large_enough if asked.scenario in (None, candidate.name)]
    if not choices:
        names = ", ".join(candidate.name for candidate in large_enough) or "none"
        raise Refusal("invalid", f"the scenarios with room for such a table are: {names}")
    usual = [candidate for candidate in choices if candidate.max_players >= _USUAL_TABLE_SIZE]
    scenario = min(usual or choices, key=attrgetter("max_players", "name"))
    terms = with_limits(asked, settings.programming_seconds, settings.max_turns)
    size = asked.table_size or scenario.max_players
    return replace(terms, scenario=scenario.name, table_size=size)


def create_game(games: Games, scenario: Scenario, terms: Terms, pairing: Pairing) -> Game:
    """Create the game for one race of a tournament.

    The game has no game master. No choice in it may take longer than the tournament's turn time.
    """
    stem = f"Round {pairing.round} table {pairing.position + 1}"
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    game = games.open(scenario, next(name for name in names if games.get(name) is None))
    turn_ms = round((terms.turn_seconds or 0) * 1000)
    game.timeouts_ms = {choice: min(ms, turn_ms) for choice, ms in game.timeouts_ms.items()}
    game.timeouts_ms["PROGRAMMING"] = turn_ms
    return game
