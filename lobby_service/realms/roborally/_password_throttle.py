"""This module slows down a client that guesses passwords, without slowing down other clients."""

from collections import deque
from collections.abc import Callable
from time import monotonic, time

from lobby_service.lobby import Lobby
from lobby_service.realms.roborally.records import Player
from shared.realms.roborally.messages import Guess

_FREE_GUESSES = 3  # One connection may guess wrong this often before its answers are delayed.
# This limit is for all connections together, because a guesser can connect again.
_FREE_GUESSES_A_MINUTE = 30
_FIRST_DELAY_S = 0.5
_MAX_DELAY_S = 8.0
_MANY_FAILURES_DELAY_S = 2.0


class PasswordThrottle:
    """The throttle delays the answer to a password after too many wrong guesses.

    A delayed guess counts as an unfinished command, so the server handles nothing else from that
    connection until the guess is answered.
    """

    def __init__(self, lobby: Lobby[Player], answer: Callable[[Player, Guess], None]) -> None:
        self._lobby = lobby
        self._answer = answer
        # This maps a connection to the monotonic time at which its guess is answered.
        self._due: dict[int, float] = {}
        self._failed_at: deque[float] = deque(maxlen=_FREE_GUESSES_A_MINUTE)

    def restore(self) -> None:
        for player in self._lobby.visitors.all():
            if player.held_guess:
                self._wake_in(player, min(player.held_until - time(), _MAX_DELAY_S))

    def handle_guess(self, player: Player, guess: Guess) -> None:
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
            self.release(player)
        self._lobby.due_at = min([self._lobby.due_at, *self._due.values()])

    def release(self, player: Player) -> None:
        """Drop the player's delayed guess, if any, so that its next command can be handled."""
        if self._due.pop(player.conn, None) is not None:
            player.held_guess = None
            self._lobby.visitors.save(player)
            self._lobby.outbox.finish(player.conn)

    def _delay_s(self, player: Player, guess: Guess) -> float:
        excess = player.wrong_guesses - _FREE_GUESSES
        own_s = min(_FIRST_DELAY_S * 2.0 ** min(excess, 10), _MAX_DELAY_S) if excess >= 0 else 0
        failed_at = self._failed_at
        has_many_failures = len(failed_at) == failed_at.maxlen and monotonic() - failed_at[0] < 60
        return max(own_s, _MANY_FAILURES_DELAY_S if has_many_failures and not guess.correct else 0)

    def _wake_in(self, player: Player, seconds: float) -> None:
        self._due[player.conn] = due_at = monotonic() + seconds
        self._lobby.due_at = min(self._lobby.due_at, due_at)
