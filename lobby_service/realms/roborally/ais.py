"""This module handles the commands `SUMMON_AI` and `ASSIGN_AI`, which add an AI to a game.

The bots service starts the AI, and the AI then joins like any other client.
"""

import secrets

from games.messages import Refusal
from lobby_service.lobby import Lobby
from lobby_service.realms.roborally.games import Games
from lobby_service.realms.roborally.names import fault_of
from lobby_service.realms.roborally.profiles import Profiles
from lobby_service.realms.roborally.records import Game, Player
from shared._messages.bot_requests import SummonBots
from shared.realms.roborally.settings import RoboRallySettings

_MAX_SUMMONSES_PER_GAME = 32


class Ais:
    def __init__(self, lobby: Lobby[Player], games: Games, settings: RoboRallySettings) -> None:
        self.profiles = Profiles(lobby, settings)
        self._lobby = lobby
        self._games = games

    def summon(self, asker: Player, profile: str, name: str, game_name: str) -> None:
        if profile not in self.profiles.names():
            reason = "there is no such AI; see LIST_SUMMONABLE_AIS"
            if faults := self.profiles.faults:
                reason += ". Not loaded: " + ". ".join(faults)
            raise Refusal("ai_not_found", reason, profile)
        game = self._games.find(game_name)
        if obstacle := fault_of(name) or self._obstacle(game, name):
            raise Refusal("ai_not_started", obstacle)
        game.summoned.append(name)
        self._games.save(game)
        summons = SummonBots(
            secrets.token_hex(8),
            "roborally",
            (name,),
            party=game.party,
            table=game.name,
            profile=profile,
            matches=1,
            wait=True,
            asker=asker.conn,
        )
        self._lobby.outbox.post(self._lobby.outbox.layout.bots, summons)

    def _obstacle(self, game: Game, name: str) -> str | None:
        """Return the reason why an AI of this name cannot join the game, or None if it can."""
        if self._lobby.visitors.find(name):
            return f"someone is already registered as {name}"
        if game.match or len(game.seats) >= game.scenario.max_players:
            return "the game is full or has started"
        if len(game.summoned) >= _MAX_SUMMONSES_PER_GAME:
            return f"one game may summon {_MAX_SUMMONSES_PER_GAME} times"
        if not game.name:
            return "an AI cannot find a game that has an empty name"
        return None
