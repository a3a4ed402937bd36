"""How long a match waits, and for whom. Each wait has a bound, or shows as a pause."""

from typing import Generic

from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments._store import TournamentStore, now_ms
from lobby_service.tournaments.roster import Roster
from lobby_service.visitors import V
from shared.tournaments.records import Hold, Pairing

_SETTLING_MS = 2000  # after a takeover, logins that waited for us may still be on their way
_OTHER_MATCH_MS = 60_000  # the least that an entrant's other match is given to finish


class Waits(Generic[V]):
    def __init__(self, lobby: LobbyInterface[V], store: TournamentStore, roster: Roster[V]) -> None:
        self.lacks_quorum = self.lacks_room = False
        self._lobby = lobby
        self._store = store
        self._roster = roster
        self._tournament = roster.tournament
        self._patience_ms = (roster.tournament.terms.patience_seconds or 0) * 1000
        self._since_ms = 0  # no wait is counted from before this
        self._loaded_ms = now_ms()  # no match could finish during an outage before this
        self._had_quorum_ms = 0 if roster.tournament.held_by else now_ms()
        self._is_overdue = False
        self._forced: set[tuple[str, int]] = set()  # pairings' keys, with connections

    def restart(self) -> None:
        self._since_ms = now_ms()

    def force(self) -> None:
        """Ends every wait, and accepts those who are here as the class."""
        tournament, roster = self._tournament, self._roster
        tournament.stranded, tournament.class_size = [], self._attendance()[0]
        for player in roster.away():
            roster.give_up_on(player)
        for pairing in list(self._store.open.values()):
            if pairing.status == "pending" and pairing.due_ms <= now_ms():
                here = self._lobby.visitors.present(roster[one].conn for one in pairing.players)
                self._forced.update((pairing.key, one.conn) for one in here if not one.match)
                self._interrupt(pairing)

    def take_attendance(self) -> None:
        """With fewer than half connected, something has befallen the class and not its clients."""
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
        """A moment without a quorum is none: some protocols reconnect after every match."""
        if self.lacks_room:
            return "capacity"
        if self.lacks_quorum and now_ms() >= self._had_quorum_ms + _SETTLING_MS:
            return "absence"
        return "busy" if self._is_overdue else None

    def awaited(self, pairing: Pairing) -> list[int]:
        """Those for whom a pairing that is due goes on waiting."""
        since_ms = max(pairing.due_ms, self._loaded_ms)
        if now_ms() >= since_ms + max(self._patience_ms, _OTHER_MATCH_MS):
            self._interrupt(pairing)
        return [player for player in pairing.players if self._awaits(pairing, player)]

    def _awaits(self, pairing: Pairing, player: int) -> bool:
        entrant, visitor = self._roster[player], self._roster.visitor(player)
        if entrant.withdrawn:
            return False
        patience_ms = 0 if (pairing.key, entrant.conn) in self._forced else self._patience_ms
        if visitor is None:
            if self.lacks_quorum or player in self._tournament.stranded:
                return True
            return self._has_time(pairing, 0 if entrant.missed else patience_ms)
        if visitor.match and not pairing.interrupted:
            self._is_overdue |= not self._has_time(pairing, max(self._patience_ms, _SETTLING_MS))
            return True
        if visitor.match:  # it has been aborted, or the entrant has got into yet another
            return self._has_time(pairing, max(self._patience_ms, _SETTLING_MS))
        return not self._lobby.can_be_seated(visitor) and self._has_time(pairing, patience_ms)

    def _has_time(self, pairing: Pairing, patience_ms: float) -> bool:
        settled_ms = self._since_ms + max(patience_ms, _SETTLING_MS)
        return now_ms() < max(pairing.due_ms + patience_ms, settled_ms)

    def _interrupt(self, pairing: Pairing) -> None:
        """Aborts its players' other matches, once. They then get time to come back from those."""
        visitors = filter(None, map(self._roster.visitor, pairing.players))
        matches = {one.match for one in visitors if one.match}
        others = {match for match in matches if not self._store.playing(match)}
        if others and not pairing.interrupted:
            for match in others:
                self._lobby.abort_match(match, "for_tournament")
            pairing.interrupted, pairing.due_ms = True, now_ms()
            self._store.save_pairing(pairing)

    def _attendance(self) -> tuple[int, int]:
        """How many are connected, of those who have something left to play."""
        expected = set(self._tournament.active)
        if self._tournament.terms.format == "knockout":
            for pairing in self._store.pairings:
                if pairing.advances is not None:
                    expected -= set(pairing.players) - {pairing.advances}
        return sum(bool(self._roster[player].conn) for player in expected), len(expected)
