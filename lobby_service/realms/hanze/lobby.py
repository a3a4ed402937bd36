"""The Hanze lobby handles logins, subscriptions, challenges, chat and tournaments.

A player who subscribes to a game is paired with the next player who subscribes to it.
"""

import random
from collections import defaultdict

from games.duel import DuelOptions, Forfeit
from games.messages import Accepted, Action, Refusal
from games.registry import GAMES
from lobby_service.capacity import Capacity
from lobby_service.managed import ManagedLobby, label_of, with_limits
from lobby_service.realms.hanze.player import OpenChallenge, Player
from shared._messages.common import MatchEnded, Message, Said
from shared.realms.hanze import messages as hanze
from shared.realms.hanze import names
from shared.realms.hanze.settings import HanzeSettings
from shared.streams.partition import PartitionContext
from shared.tournaments.records import Pairing, Terms, Tournament

_OK = Accepted()
_MAX_PRIVATE_CHARACTERS = 140


class HanzeLobby(ManagedLobby[Player, HanzeSettings]):
    visitor_type = Player
    settings_type = HanzeSettings
    patience_seconds = 60
    closes_for_tournaments = True

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        # This holds the waiting subscribers of each game.
        self._waiting: defaultdict[str, dict[int, Player]] = defaultdict(dict)
        self._challengers: dict[int, Player] = {}  # The key is the challenge's number.

    def restore(self) -> None:
        super().restore()
        for player in self.visitors.all():
            self._queue(player)
            if player.challenge:
                self._challengers[player.challenge.number] = player

    def retry(self, player: Player) -> None:
        if player.subscription:
            self._pair_subscribers()

    def name_fault(self, name: str) -> str | None:
        return names._fault_of(name)

    def on_command(self, player: Player, command: Message) -> None:
        match command:
            case hanze.Subscribe():
                self._subscribe(_logged_in(player), command.game)
            case hanze.Login():
                self._login(player, command)
            case hanze.Logout():
                self.dismiss(player)
            case hanze.ListPlayers():
                self.tell(player, _OK, hanze.PlayerList([v.name for v in self.visitors.named()]))
            case hanze.Unsubscribe():
                self._unsubscribe(_logged_in(player))
                self.tell(player, _OK)
            case hanze.Challenge():
                self._challenge(self._free_to_challenge(player), command)
            case hanze.Accept(number):
                self._accept(self._free_to_challenge(player), number)
            case hanze.CancelChallenge():
                self.tell(_logged_in(player), _OK)
                self._withdraw_challenge(player)
            case hanze.Chat(text, target):
                self._chat(_logged_in(player), text, target)
            case hanze.Malformed(refused, is_challenge):
                check = self._free_to_challenge if is_challenge else _logged_in
                self.tell(check(player), refused)

    def on_action_without_match(self, player: Player, action: Action) -> None:
        if not isinstance(action, Forfeit):
            _logged_in(player)
        raise Refusal("no_match", "you are not in a match; it may just have ended")

    def on_depart(self, player: Player) -> None:
        self._withdraw_offers([player])

    def on_match_end(self, ended: MatchEnded, players: list[Player]) -> None:
        for player in players:
            self._queue(player)
        self._pair_subscribers()

    def tournament_terms(self, asked: Terms) -> Terms:
        return with_limits(asked, self.settings.turn_seconds, None)

    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[Player]) -> int:
        self._withdraw_offers(players)
        terms, label = tournament.terms, label_of(tournament, pairing)
        options = DuelOptions(terms.turn_seconds)
        return self.start_match(terms.game, players, options, label=label, tournament=tournament.id)

    def _login(self, player: Player, login: hanze.Login) -> None:
        if player.name:
            raise Refusal("already_logged_in", f"you are already logged in as {player.name}")
        if not login.valid:
            raise Refusal("invalid_name", self.name_fault(login.name) or names.RULE)
        if self.must_wait_for(login.name, player, login):
            return
        if self.visitors.find(login.name):
            raise Refusal("name_taken", f"someone is already logged in as {login.name}")
        self.rename(player, login.name)
        self.tell(player, _OK)

    def _subscribe(self, player: Player, game: str) -> None:
        if not self.settings.subscriptions:
            raise Refusal("subscriptions_disabled", "subscribing is switched off")
        self.gate.require()
        self._unsubscribe(player)
        player.subscription, player.subscribed_as = game, self.count("subscriptions")
        self.visitors.save(player)
        self.tell(player, _OK)
        self._queue(player)
        self._pair_subscribers()

    def _unsubscribe(self, player: Player) -> None:
        if player.subscription:
            self._waiting[player.subscription].pop(player.conn, None)
            player.subscription = None
            self.visitors.save(player)

    def _queue(self, player: Player) -> None:
        if player.subscription and not player.match:
            self._waiting[player.subscription][player.conn] = player

    def _pair_subscribers(self) -> None:
        for game, waiting in self._waiting.items():
            if not waiting:
                continue
            queue = [player for player in waiting.values() if self.gate.admit([player])]
            if len(queue) > 1:
                queue.sort(key=lambda player: player.subscribed_as)
                for earlier, later in zip(queue[::2], queue[1::2], strict=False):
                    self._start(game, earlier, later)

    def _free_to_challenge(self, player: Player) -> Player:
        if _logged_in(player).match:
            raise Refusal("in_match", "finish your match first")
        self.gate.require([player], starts=False)
        if not self.settings.challenges:
            raise Refusal("challenges_disabled", "challenges are switched off")
        return player

    def _challenge(self, player: Player, command: hanze.Challenge) -> None:
        target = self._find(command.player)
        if target.match:
            raise Refusal("target_in_match", f"{target.name} is in a match")
        if command.game is None:
            raise Refusal("unknown_game", "see: get gamelist", command.typed_game)
        if target is player:
            raise Refusal("challenge_self", "you cannot challenge yourself")
        self.tell(player, _OK)
        self._withdraw_challenge(player)
        number, seconds = self.count("challenges"), command.turn_seconds
        player.challenge = OpenChallenge(number, target.conn, command.game, seconds)
        self.visitors.save(player)
        self._challengers[number] = player
        self.tell(target, hanze.Challenged(player.name, number, GAMES[command.game].title, seconds))

    def _accept(self, player: Player, number: int) -> None:
        challenger = self._challengers.get(number)
        challenge = challenger.challenge if challenger else None
        if challenger is None or challenge is None or challenge.target != player.conn:
            raise Refusal("invalid_challenge", "no such challenge is open for you", str(number))
        self.gate.require()
        self.tell(player, _OK)
        self._withdraw_challenge(challenger, silently=True)
        self._start(challenge.game, challenger, player, challenge.turn_seconds)

    def _withdraw_challenge(self, player: Player, *, silently: bool = False) -> None:
        if challenge := player.challenge:
            del self._challengers[challenge.number]
            player.challenge = None
            self.visitors.save(player)
            if not silently and (target := self.visitors.get(challenge.target)):
                self.tell(target, hanze.ChallengeCancelled(challenge.number))

    def _withdraw_offers(self, players: list[Player]) -> None:
        """Cancel the subscriptions of these players, and the challenges that they have sent."""
        for player in players:
            self._unsubscribe(player)
            self._withdraw_challenge(player)

    def _start(self, game: str, earlier: Player, later: Player, seconds: int | None = None) -> None:
        players = [earlier, later]
        self._withdraw_offers(players)
        if self.settings.first_mover == "random" and random.getrandbits(1):
            players.reverse()
        self.start_match(game, players, DuelOptions(seconds or self.settings.turn_seconds))

    def _chat(self, player: Player, text: str, target_name: str | None) -> None:
        if target_name is None:  # Public chat goes to the web page, and to no client.
            self.say(Said("all", player.name, text), ())
            return
        target = self._find(target_name)
        if len(text) > _MAX_PRIVATE_CHARACTERS:
            raise Refusal("message_too_long", f"the limit is {_MAX_PRIVATE_CHARACTERS} characters")
        if target is player:
            raise Refusal("message_to_self", "you cannot message yourself", player.name)
        audience = [target] if self.settings.private_messages else []
        self.say(Said("private", player.name, text, target.name), audience)

    def _find(self, name: str) -> Player:
        player = self.visitors.find(name)
        if player is None:
            raise Refusal("unknown_player", "nobody is logged in under that name", name)
        return player


def _logged_in(player: Player) -> Player:
    if not player.name:
        raise Refusal("not_logged_in", "log in first, as in: login alice")
    return player
