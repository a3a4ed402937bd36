"""Slows down password guessing, for the guesser alone."""

from collections import deque
from collections.abc import Callable
from time import monotonic, time

from lobby_service.lobby import Lobby
from lobby_service.realms.roborally.records import Player
from shared.realms.roborally.messages import Guess

_FREE_GUESSES = 3  # for one connection
_FREE_GUESSES_A_MINUTE = 30  # for all together, since a guesser can connect again
_FIRST_DELAY_S = 0.5
_MAX_DELAY_S = 8.0
_CROWD_DELAY_S = 2.0


class PasswordThrottle:
    """A held guess is the command in flight, so its connection can send nothing else meanwhile."""

    def __init__(self, lobby: Lobby[Player], answer: Callable[[Player, Guess], None]) -> None:
        self._lobby = lobby
        self._answer = answer
        self._due: dict[int, float] = {}  # by connection, monotonic
        self._failed_at: deque[float] = deque(maxlen=_FREE_GUESSES_A_MINUTE)

    def restore(self) -> None:
        for player in self._lobby.visitors.all():
            if player.held_guess:
                self._wake_in(player, min(player.held_until - time(), _MAX_DELAY_S))

    def hear(self, player: Player, guess: Guess) -> None:
        delay_s = self._delay_s(player, guess)
        if not guess.correct:
            player.wrong_guesses += 1
            self._failed_at.append(monotonic())
        self._lobby.visitors.save(player)
        if delay_s:
            player.held_guess, player.held_until = guess, time() + delay_s
            self._lobby.outbox.defer()
            self._wake_in(player, delay_s)
        else:
            self._answer(player, guess)

    def tick(self, now: float) -> None:
        for conn in [conn for conn, due_at in self._due.items() if due_at <= now]:
            player = self._lobby.visitors[conn]
            assert player.held_guess
            self._answer(player, player.held_guess)
            self.let_go(player)
        self._lobby.due_at = min([self._lobby.due_at, *self._due.values()])

    def let_go(self, player: Player) -> None:
        if self._due.pop(player.conn, None) is not None:
            player.held_guess = None
            self._lobby.visitors.save(player)
            self._lobby.outbox.finish(player.conn)

    def _delay_s(self, player: Player, guess: Guess) -> float:
        excess = player.wrong_guesses - _FREE_GUESSES
        own_s = min(_FIRST_DELAY_S * 2.0 ** min(excess, 10), _MAX_DELAY_S) if excess >= 0 else 0
        failed_at = self._failed_at
        is_besieged = len(failed_at) == failed_at.maxlen and monotonic() - failed_at[0] < 60
        return max(own_s, _CROWD_DELAY_S if is_besieged and not guess.correct else 0)

    def _wake_in(self, player: Player, seconds: float) -> None:
        self._due[player.conn] = due_at = monotonic() + seconds
        self._lobby.due_at = min(self._lobby.due_at, due_at)
