"""This module manages RoboRally's games: their seats, game masters, timeouts and start.

In this protocol a "game" is a table, which exists before its match starts.
"""

import random
import re

from games.messages import Message, Refusal
from games.roborally.messages import CHOICES
from games.roborally.scenario import Scenario
from games.roborally.state import RaceOptions
from lobby_service.managed import ManagedLobby
from lobby_service.realms.roborally.records import Game, Player
from lobby_service.tables import Tables
from shared._messages.bot_requests import DismissBots
from shared._names.mentions import Mentions
from shared.realms.roborally.messages import Notice, notice
from shared.realms.roborally.settings import RoboRallySettings
from shared.realms.roborally.wire import lines_of

_MAX_NAME_CHARACTERS = 100
_MAX_PRELUDE_LINES = 100
_INTEGER = re.compile(r"[+-]?[0-9]{1,30}")


class Games(Tables[Game, Player]):
    def __init__(self, lobby: ManagedLobby[Player, RoboRallySettings]) -> None:
        super().__init__(lobby, Game, lobby.visitors)
        self._lobby = lobby
        lobby.erasers.append(self._erase)

    def find(self, name: str) -> Game:
        game = self.get(name)
        if game is None:
            raise Refusal("game_not_found", "there is no such game; see LIST_GAMES", name)
        return game

    def create(self, scenario: Scenario, name: str, rng_seed: str = "") -> Game:
        if self.get(name):
            raise Refusal("name_already_in_use", "there is a game of that name", name)
        if len(name) > _MAX_NAME_CHARACTERS:
            reason = f"a game's name has at most {_MAX_NAME_CHARACTERS} characters"
            raise Refusal("name_already_in_use", reason, name)
        if len(self) >= self._lobby.settings.max_games:
            raise Refusal("unavailable", f"the server has its limit of {len(self)} games")
        return self.open(scenario, name, rng_seed)

    def open(self, scenario: Scenario, name: str, rng_seed: str = "") -> Game:
        """Create a game without any checks. The caller must make sure that the name is free."""
        timeouts_ms = dict.fromkeys(CHOICES, round(self._lobby.settings.choice_seconds * 1000))
        timeouts_ms["PROGRAMMING"] = round(self._lobby.settings.programming_seconds * 1000)
        ordinal, seed = self._lobby.count("games"), _parse_int64(rng_seed)
        return self.add(
            Game(name, ordinal, [], scenario=scenario, rng_seed=seed, timeouts_ms=timeouts_ms)
        )

    def join(self, game: Game, player: Player) -> None:
        if game.match or len(game.seats) >= game.scenario.max_players:
            reason = "the game has started" if game.match else "the game is full"
            raise Refusal("joining_failed", reason, game.name)
        player.admin, player.put_off = False, ()
        self.sit(game, player)
        self._tell_table(game, notice("PLAYER_JOINED", player.name))

    def leave(self, game: Game, player: Player, then: Message | None = None) -> None:
        """Take a player out of a game.

        If the game is running, its match tells the other players and then sends the message `then`
        back to the lobby.
        """
        self.stand(player, close_up=True)
        if player.match:
            self._lobby.leave_match(player, then)
        else:
            if game.master == player.conn and game.seats:
                new_master = self.seated(game)[0]
                game.master = new_master.conn
                self._tell_table(game, notice("GAME_MASTER_STATUS_GRANTED", new_master.name))
            self._tell_table(game, notice("PLAYER_LEFT", player.name))
            if game.master and all(other.name in game.summoned for other in self.seated(game)):
                # Only AIs are left, so the player who wanted them has gone.
                self._dismiss_ais(game)
        if game.master == player.conn:
            game.master = 0
        if not game.seats:
            self.remove(game)

    def remove(self, table: Game) -> None:
        self._dismiss_ais(table)
        super().remove(table)

    def show_timeouts(self, game: Game) -> None:
        fields = (f"{choice}={game.timeouts_ms[choice]}" for choice in CHOICES)
        self._tell_table(game, notice("TIMEOUTS", *fields))

    def set_timeouts(self, game: Game, texts: list[str]) -> None:
        _require_unstarted(game)
        numbers = [number for number in map(_parse_int64, texts) if number is not None]
        if len(numbers) != len(CHOICES):
            raise Refusal("timeouts_could_not_be_parsed", "each is a whole number of milliseconds")
        if min(numbers) < 0:
            raise Refusal("timeouts_must_not_be_negative", "the shortest timeout is 0")
        game.timeouts_ms = dict(zip(CHOICES, numbers, strict=True))
        self.show_timeouts(game)

    def options_of(self, game: Game) -> RaceOptions:
        return RaceOptions(
            game.scenario,
            game.name,
            game.rng_seed,
            game.timeouts_ms,
            self._lobby.settings.max_turns,
            self._lobby.settings.max_silent_turns,
            game.prelude,
        )

    def start(self, game: Game, options: RaceOptions) -> int:
        _require_unstarted(game)
        if not game.seats:
            raise Refusal("no_players", "nobody has joined the game yet")
        players = self.seated(game)
        self._lobby.gate.require(players)
        random.shuffle(players)
        return self.launch(game, players, options)

    def launch(
        self, game: Game, players: list[Player], options: RaceOptions, tournament: int = 0
    ) -> int:
        """Start the game's match and return its id. `players` are its players in seat order."""
        game.seats, game.prelude = [player.conn for player in players], []
        game.match = self._lobby.start_match(
            "roborally", players, options, label=game.name, tournament=tournament
        )
        self.save(game)
        return game.match

    def _tell_table(self, game: Game, news: Notice) -> None:
        self._lobby.tell_all(self.seated(game), news)
        if not game.match:
            game.prelude = [*game.prelude, *lines_of(news)][-_MAX_PRELUDE_LINES:]
            self.save(game)

    def _erase(self, mentions: Mentions) -> None:
        for game in self.all():
            game.prelude = [line for line in game.prelude if line not in mentions]
            game.summoned = ["" if name in mentions else name for name in game.summoned]
            self.save(game)

    def _dismiss_ais(self, game: Game) -> None:
        if game.summoned:
            outbox = self._lobby.outbox
            outbox.post(outbox.layout.bots, DismissBots(game.party))
            game.summoned = []
            self.save(game)


def _require_unstarted(game: Game) -> None:
    if game.match:
        raise Refusal("game_is_already_running", "the game has started")


def _parse_int64(text: str) -> int | None:
    """Return the text as a signed 64-bit integer, or None if it is no such number."""
    return int(text) if _INTEGER.fullmatch(text) and -(2**63) <= int(text) < 2**63 else None
