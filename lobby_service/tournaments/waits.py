"""This module decides how long a tournament's match waits, and for which players.

Every wait either has a time limit or is shown as a pause of the tournament. The tournament has a
quorum while at least half of the expected players are connected.
"""

from typing import Generic

from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments._store import TournamentStore, now_ms
from lobby_service.tournaments.roster import Roster
from lobby_service.visitors import V
from shared.tournaments.records import Hold, Pairing

# After this worker takes the lobby over from another, logins that were waiting may need this long
# to arrive.
_GRACE_PERIOD_MS = 2000
# An entrant's match outside the tournament gets at least this long to finish.
_OTHER_MATCH_MS = 60_000


class Waits(Generic[V]):
    def __init__(self, lobby: LobbyInterface[V], store: TournamentStore, roster: Roster[V]) -> None:
        self.lacks_quorum = self.lacks_room = False
        self._lobby = lobby
        self._store = store
        self._roster = roster
        self._tournament = roster.tournament
        self._wait_limit_ms = (roster.tournament.terms.patience_seconds or 0) * 1000
        self._since_ms = 0  # No wait is counted from before this time.
        # No match could finish while the lobby was down before this time.
        self._loaded_ms = now_ms()
        self._had_quorum_ms = 0 if roster.tournament.held_by else now_ms()
        self._is_overdue = False
        # Each item is a pairing's key and a connection for which the admin has ended the wait.
        self._forced: set[tuple[str, int]] = set()

    def restart(self) -> None:
        self._since_ms = now_ms()

    def force(self) -> None:
        """End every wait, and treat the players who are connected as the whole class."""
        tournament, roster = self._tournament, self._roster
        tournament.stranded, tournament.class_size = [], self._attendance()[0]
        for player in roster.away():
            roster.give_up_on(player)
        for pairing in list(self._store.open.values()):
            if pairing.status == "pending" and pairing.due_ms <= now_ms():
                here = self._lobby.visitors.present(
                    roster[player].conn for player in pairing.players
                )
                self._forced.update(
                    (pairing.key, visitor.conn) for visitor in here if not visitor.match
                )
                self._abort_other_matches(pairing)

    def take_attendance(self) -> None:
        """Check whether the tournament has a quorum, and whether the server has room for matches.

        If fewer than half of the players are connected, the cause is probably a problem of the
        whole class, such as its network, and not of single clients.
        """
        tournament, (here, expected) = self._tournament, self._attendance()
        if 2 * here >= expected and tournament.class_size is not None:
            tournament.class_size = None
            self._store.save(tournament)
        if tournament.class_size is not None:
            expected = min(expected, tournament.class_size)
        self.lacks_quorum, self._is_overdue = 2 * here < expected, False
        self.lacks_room = self._lobby.gate.objection(()) is not None
        if self.lacks_quorum or self.lacks_room:
            self.restart()
        if not self.lacks_quorum:
            self._had_quorum_ms = now_ms()

    @property
    def hold(self) -> Hold | None:
        """Return the reason why the tournament is held up, or None if it is not.

        A short time without a quorum does not count, because in some protocols the clients
        reconnect after every match.
        """
        if self.lacks_room:
            return "capacity"
        if self.lacks_quorum and now_ms() >= self._had_quorum_ms + _GRACE_PERIOD_MS:
            return "absence"
        return "busy" if self._is_overdue else None

    def awaited(self, pairing: Pairing) -> list[int]:
        """Return the players for whom a pairing still waits although it is due."""
        since_ms = max(pairing.due_ms, self._loaded_ms)
        if now_ms() >= since_ms + max(self._wait_limit_ms, _OTHER_MATCH_MS):
            self._abort_other_matches(pairing)
        return [player for player in pairing.players if self._awaits(pairing, player)]

    def _awaits(self, pairing: Pairing, player: int) -> bool:
        entrant, visitor = self._roster[player], self._roster.visitor(player)
        if entrant.withdrawn:
            return False
        wait_limit_ms = 0 if (pairing.key, entrant.conn) in self._forced else self._wait_limit_ms
        if visitor is None:
            if self.lacks_quorum or player in self._tournament.stranded:
                return True
            return self._has_time(pairing, 0 if entrant.missed else wait_limit_ms)
        if visitor.match and not pairing.interrupted:
            self._is_overdue |= not self._has_time(
                pairing, max(self._wait_limit_ms, _GRACE_PERIOD_MS)
            )
            return True
        # The other match has been aborted, or the entrant has started yet another.
        if visitor.match:
            return self._has_time(pairing, max(self._wait_limit_ms, _GRACE_PERIOD_MS))
        return not self._lobby.can_be_seated(visitor) and self._has_time(pairing, wait_limit_ms)

    def _has_time(self, pairing: Pairing, wait_limit_ms: float) -> bool:
        settled_ms = self._since_ms + max(wait_limit_ms, _GRACE_PERIOD_MS)
        return now_ms() < max(pairing.due_ms + wait_limit_ms, settled_ms)

    def _abort_other_matches(self, pairing: Pairing) -> None:
        """Abort the matches that the pairing's players are playing outside the tournament.

        This happens only once per pairing. The players then get time to come back from those
        matches.
        """
        visitors = filter(None, map(self._roster.visitor, pairing.players))
        matches = {visitor.match for visitor in visitors if visitor.match}
        others = {match for match in matches if not self._store.playing(match)}
        if others and not pairing.interrupted:
            for match in others:
                self._lobby.abort_match(match, "for_tournament")
            pairing.interrupted, pairing.due_ms = True, now_ms()
            self._store.save_pairing(pairing)

    def _attendance(self) -> tuple[int, int]:
        """Return how many entrants are connected, and how many are expected.

        Only entrants who have something left to play are counted.
        """
        expected = set(self._tournament.active)
        if self._tournament.terms.format == "knockout":
            for pairing in self._store.pairings:
                if pairing.advances is not None:
                    expected -= set(pairing.players) - {pairing.advances}
        return sum(bool(self._roster[player].conn) for player in expected), len(expected)
