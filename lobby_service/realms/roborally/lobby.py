"""The RoboRally lobby handles connection states, registration, chat, admins and departures."""

from time import time

from games.messages import Action, Refusal
from games.roborally.messages import Answer
from games.roborally.scenario import Scenario
from lobby_service.capacity import Capacity
from lobby_service.managed import ManagedLobby
from lobby_service.realms.roborally import _tournament_races as tournament_races
from lobby_service.realms.roborally._password_throttle import PasswordThrottle
from lobby_service.realms.roborally.ais import Ais
from lobby_service.realms.roborally.games import Games
from lobby_service.realms.roborally.names import fault_of
from lobby_service.realms.roborally.records import Game, Player
from shared._messages.bot_requests import JarsRead
from shared._messages.common import MatchEnded, Message, Refused, Said
from shared.realms.roborally import messages
from shared.realms.roborally.commands import COMMANDS
from shared.realms.roborally.messages import Guess, Notice, notice
from shared.realms.roborally.scenarios import Scenarios
from shared.realms.roborally.settings import RoboRallySettings
from shared.realms.roborally.wire import by_character_code
from shared.streams.partition import PartitionContext
from shared.tournaments.records import Pairing, Terms, Tournament

_VERSION = "1.2.1 (Turnier RC 2)"
# The protocol allows each command only in some states of a connection. This maps the letter of each
# state to the words that describe it in a refusal.
_STATE_DESCRIPTIONS = {
    "W": "before the introduction",
    "I": "between INTRODUCE and REGISTER",
    "R": "to a registered player outside a game",
    "P": "inside a game",
    "M": "to a game's master",
    "A": "to an admin outside a game",
}


class RoboRallyLobby(ManagedLobby[Player, RoboRallySettings]):
    visitor_type = Player
    settings_type = RoboRallySettings

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        self._scenarios = Scenarios(self.settings)
        self.games = Games(self)
        self._ais = Ais(self, self.games, self.settings)
        self._password_throttle = PasswordThrottle(self, self._answer_guess)
        # These are the departures that have not been announced yet. The key is the player's name.
        self._departures = self.collection("departures", str, Notice)
        # This holds the time of the last `TERMINATE_SERVER`.
        self._marks = self.collection("marks", str, int)

    @property
    def scenarios(self) -> dict[str, Scenario]:
        return self._scenarios.now()

    def restore(self) -> None:
        super().restore()
        self._password_throttle.restore()
        self._ais.profiles.restore()

    def on_tick(self, now: float) -> None:
        self._password_throttle.tick(now)
        self._ais.profiles.tick(now)

    def on_command(self, player: Player, command: Message) -> None:
        match command:
            case messages.Request("REGISTER", [name]):
                self._require_allowed(player, "REGISTER")
                if not self.must_wait_for(name, player, command):
                    self._register(player, name)
            case messages.Request(name, parameters):
                self._require_allowed(player, name)
                if not self._ais.profiles.must_wait(player, command):
                    self._run_command(player, name, *parameters)
            case Guess(name, correct):
                self._require_allowed(player, name)
                possible = name == "INTRODUCE" or bool(self.settings.admin_password)
                self._password_throttle.handle_guess(player, Guess(name, correct and possible))
            case messages.Miscounted(name, given):
                self._require_allowed(player, name)
                raise _wrong_parameter_count(name, given)
            case messages.SeeOff():
                self._confirm_and_disconnect(player)
            case _:
                self.on_notice(player.conn, command)

    def on_notice(self, conn: int, notice: Message) -> None:
        if isinstance(notice, messages.AnnounceDeparture):
            self._announce_departure(notice.name)
        elif isinstance(notice, JarsRead):
            self._ais.profiles.on_jars_read(notice)

    def on_action_without_match(self, player: Player, action: Action) -> None:
        self._require_allowed(player, "GAME_CHOICE")
        if isinstance(action, Answer):
            raise action.refusal()

    def on_depart(self, player: Player) -> None:
        self._password_throttle.release(player)
        if not player.name:
            return
        if player.name not in self._departures:
            self._departures.put(player.name, notice("PLAYER_DISCONNECTED", player.name))
        was_racing = bool(player.match)
        if game := self.games.of(player):
            self.games.leave(game, player, then=messages.AnnounceDeparture(player.name))
        if not was_racing:
            self._announce_departure(player.name)

    def on_match_end(self, ended: MatchEnded, players: list[Player]) -> None:
        if players and (game := self.games.of(players[0])):
            self.games.remove(game)

    def tournament_terms(self, asked: Terms) -> Terms:
        return tournament_races.terms_for(asked, self.scenarios, self.settings)

    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[Player]) -> int:
        terms = tournament.terms
        game = tournament_races.create_game(
            self.games, self._scenario(terms.scenario or ""), terms, pairing
        )
        self._tell_registered(notice("GAME_CREATED", game.name))
        for player in players:
            if former := self.games.of(player):
                self._leave(former, player)
        for player in players:
            self.games.join(game, player)
        options = self.games.options_of(game)
        options.max_turns = terms.move_limit or options.max_turns
        return self.games.launch(game, players, options, tournament.id)

    def name_fault(self, name: str) -> str | None:
        return "`|` separates fields" if "|" in name else fault_of(name)

    def name_refusal(self, name: str, reason: str) -> Refusal:
        return Refusal("registration_denied", reason)

    def is_admin(self, player: Player) -> bool:
        return player.admin

    def retry(self, player: Player) -> None:
        if (words := player.put_off) and self.gate.admit([player], starts=False):
            player.put_off = ()
            self.visitors.save(player)
            try:
                self._run_command(player, *words)
            except Refusal as refusal:
                self.tell(player, refusal.event)

    def _states(self, player: Player) -> str:
        """Return the letters of the protocol states that the player is in."""
        if game := self.games.of(player):
            return "PM" if game.master == player.conn else "P"
        if player.name:
            return "RA" if player.admin else "R"
        return "I" if player.introduced else "W"

    def _allowed(self, player: Player) -> list[str]:
        states = set(self._states(player))
        return [name for name, signature in COMMANDS.items() if states & set(signature.states)]

    def _require_allowed(self, player: Player, command: str) -> None:
        states = COMMANDS[command].states
        if not any(state in states for state in self._states(player)):
            needs = ", or ".join(_STATE_DESCRIPTIONS[state] for state in states)
            raise Refusal("wrong_state", f"{command} is allowed only {needs}")

    def _run_command(self, player: Player, *words: str) -> None:
        match words:
            case ["CLOSE_CONNECTION"]:
                self._close(player)
            case ["SEND_SERVER_MESSAGE", text]:
                self.say(Said("all", player.name, text), self.visitors.named())
            case ["SEND_PRIVATE_MESSAGE", name, text]:
                both = {member.conn: member for member in (player, self._find(name))}
                self.say(Said("private", player.name, text, name), both.values())
            case ["LIST_REPLAYS"]:
                self.ask(messages.ListReplays())
            case ["GET_REPLAY", name]:
                self.ask(messages.GetReplay(name))
            case ["GET_SCENARIO", name]:
                self.tell(player, messages.ScenarioShown(self._scenario(name)))
            case ["CREATE_GAME" | "JOIN_GAME", *_] if not self.gate.admit([player], starts=False):
                # The request waits without an answer, because any answer would make the course's
                # own AI start another game or quit.
                player.put_off = words
                self.visitors.save(player)
            case ["CREATE_GAME", scenario, *details]:
                game = self.games.create(self._scenario(scenario), *details)
                game.master = player.conn
                self.games.join(game, player)
                self.tell(player, notice("GAME_MASTER_STATUS_GRANTED", player.name))
                self._tell_registered(notice("GAME_CREATED", game.name))
            case ["JOIN_GAME", name]:
                self.games.join(self.games.find(name), player)
            case _ if answer := self._look_up(player, *words):
                self.tell(player, answer)
            case _ if own_game := self.games.of(player):
                self._run_game_command(player, own_game, *words)
            case _:
                self._run_admin_command(player, *words)

    def _look_up(self, player: Player, *words: str) -> Notice | None:
        match words:
            case ["SERVER_VERSION"]:
                return notice("VERSION", _VERSION)
            case ["ECHO", text]:  # An echo reaches nobody else, so the limits on chat do not apply.
                return notice("PRIVATE_CHAT_MESSAGE", player.name, player.name, text)
            case ["GET_ALLOWED_COMMANDS"]:
                return notice("ALLOWED_COMMANDS", *sorted(self._allowed(player)))
            case ["LIST_PLAYERS"]:
                return notice("PLAYERS", *by_character_code(v.name for v in self.visitors.named()))
            case ["LIST_GAMES"]:
                return notice("GAMES", *by_character_code(game.name for game in self.games.all()))
            case ["LIST_SCENARIOS"]:
                return notice("SCENARIOS", *by_character_code(self.scenarios))
            case ["LIST_SUMMONABLE_AIS"]:
                return notice("AIS", *by_character_code(self._ais.profiles.names()))
            case ["LIST_GAME_PLAYERS", name]:
                seated = self.games.seated(self.games.find(name))
                return notice("GAME_PLAYERS", *(member.name for member in seated))
            case ["GET_GAME", name]:
                game = self.games.find(name)
                size = (str(len(game.seats)), str(game.scenario.max_players))
                started = "true" if game.match else "false"
                return notice("GAME", game.scenario.name, *size, started, name)
        return None

    def _run_game_command(self, player: Player, game: Game, *words: str) -> None:
        match words:
            case ["SEND_GAME_MESSAGE", text]:
                self.say(Said("table", player.name, text), self.games.seated(game))
            case ["LEAVE_GAME"]:
                self._leave(game, player)
            case ["START_GAME"]:
                self.games.start(game, self.games.options_of(game))
            case ["GET_TIMEOUTS"]:
                self.games.show_timeouts(game)
            case ["SET_TIMEOUTS", *texts]:
                self.games.set_timeouts(game, texts)
            case ["SUMMON_AI", profile, name]:
                self._ais.summon(player, profile, name, game.name)

    def _run_admin_command(self, admin: Player, *words: str) -> None:
        match words:
            case ["SET_UP_GAME", scenario, *details]:
                game = self.games.create(self._scenario(scenario), *details)
                self._tell_registered(notice("GAME_CREATED", game.name))
            case ["LAUNCH_GAME", name]:
                game = self.games.find(name)
                self.games.start(game, self.games.options_of(game))
            case ["ASSIGN_AI", profile, name, game_name]:
                self._ais.summon(admin, profile, name, game_name)
            case ["KICK_PLAYER", name, *reason]:
                self.kick(self._find(name), *reason)
            case ["TERMINATE_SERVER", *reason]:
                self._terminate(*reason)

    def _answer_guess(self, player: Player, guess: Guess) -> None:
        if guess.command == "INTRODUCE":
            player.introduced = guess.correct
            granted, denied = "INTRODUCTION_SUCCESSFUL", "server_access_denied"
            reason = "the password is wrong" if self.settings.password else "give no password"
        else:
            player.admin |= guess.correct
            granted, denied = "ADMIN_PRIVILEGES_GRANTED", "admin_privileges_denied"
            reason = "the password is wrong, or the server has no admin password"
        self.tell(player, Notice(granted) if guess.correct else Refused(denied, reason))

    def _register(self, player: Player, name: str) -> None:
        if fault := fault_of(name):
            raise Refusal("registration_denied", fault)
        if self.visitors.find(name):
            raise Refusal("name_already_in_use", f"someone is already registered as {name}", name)
        # An earlier player of this name may have left a match, with its departure not announced
        # yet.
        self._announce_departure(name)
        self.rename(player, name)
        self.tell(player, Notice("REGISTRATION_SUCCESSFUL"))
        self._tell_registered(notice("NEW_PLAYER", name))

    def _leave(self, game: Game, player: Player, then: Message | None = None) -> None:
        if not player.match:
            self.tell(player, notice("PLAYER_LEFT", player.name))
        self.games.leave(game, player, then)

    def _close(self, player: Player) -> None:
        was_racing = bool(player.match)
        if game := self.games.of(player):
            self._leave(game, player, then=messages.SeeOff())
        if not was_racing:
            self._confirm_and_disconnect(player)

    def _confirm_and_disconnect(
        self, player: Player, reason: str = "As requested by client."
    ) -> None:
        self.tell(player, notice("CONNECTION_CLOSED", reason))
        self.dismiss(player)

    def kick(self, victim: Player, reason: str = "Kicked by admin.") -> None:
        if victim.name:
            self._departures.put(victim.name, notice("PLAYER_KICKED", victim.name, reason))
        self._confirm_and_disconnect(victim, reason)

    def _terminate(self, reason: str = "Server terminated.") -> None:
        """Abort all matches and disconnect all clients.

        Everyone leaves at the same moment, so nobody is told that the others left, and nobody loses
        a match.
        """
        self._tell_registered(notice("CONNECTION_CLOSED", reason))
        self.director.mark_cut_off(self.visitors.all())
        for game in self.games.all():
            if game.match:
                self.abort_match(game.match, "terminated")
            self.games.remove(game)
        for player in self.visitors.all():
            self._password_throttle.release(player)
            self.outbox.close(player.conn)
            self.forget(player)
        self._marks.put(messages.TERMINATED_AT, int(time() * 1000))

    def _announce_departure(self, name: str) -> None:
        if name in self._departures:
            others = (player for player in self.visitors.named() if player.name != name)
            self.tell_all(others, self._departures.remove(name))

    def _tell_registered(self, news: Notice) -> None:
        self.tell_all(self.visitors.named(), news)

    def _scenario(self, name: str) -> Scenario:
        if (scenario := self.scenarios.get(name)) is None:
            reason = "there is no such scenario; see LIST_SCENARIOS, and mind the case"
            raise Refusal("scenario_not_found", reason, name)
        return scenario

    def _find(self, name: str) -> Player:
        player = self.visitors.find(name)
        if player is None:
            raise Refusal("player_not_found", "nobody is registered under that name", name)
        return player


def _wrong_parameter_count(command: str, given: int) -> Refusal:
    signature = COMMANDS[command]
    usage = " | ".join(
        [command, *signature.required, *(f"[{name}]" for name in signature.optional)]
    )
    counts = f"{signature.counts[0]} | {signature.counts[-1]} | {given}"
    return Refusal("incorrect_number_of_parameters", f"the form is: {usage}", counts)
