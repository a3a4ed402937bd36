"""The roster records which connection (visitor) plays for which entrant of a tournament.

A link between the two stays when the client changes its name, unless one of the names is a team's.
"""

from collections.abc import Callable
from typing import Generic

from games.contract import TIME_OUTS_IN_A_ROW
from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments._store import TournamentStore
from lobby_service.visitors import V
from shared.tournaments.records import Entrant, Tournament


class Roster(Generic[V]):
    """A roster exists while its tournament is running or paused.

    In its methods, `player` is an entrant's index in `tournament.players`.
    """

    def __init__(
        self,
        lobby: LobbyInterface[V],
        store: TournamentStore,
        tournament: Tournament,
        on_arrival: Callable[[int, bool], None],
    ) -> None:
        """Create the roster, which calls `on_arrival` whenever it links a visitor to an entrant.

        The arguments are the entrant's index, and whether the tournament had stopped waiting for
        it.
        """
        self.tournament = tournament
        self._lobby = lobby
        self._store = store
        self._on_arrival = on_arrival
        if not tournament.roster:  # The tournament is new, or an earlier release stored it.
            tournament.roster = [Entrant() for _ in tournament.players]
            for pairing in filter(lambda pairing: pairing.ranks, store.pairings):
                for player in pairing.players:
                    self[player].missed = player in pairing.absent
            self._save()
        self._by_conn = {
            entrant.conn: player for player, entrant in enumerate(tournament.roster) if entrant.conn
        }

    def __getitem__(self, player: int) -> Entrant:
        return self.tournament.roster[player]

    def player_of(self, conn: int) -> int | None:
        return self._by_conn.get(conn)

    def named(self, name: str) -> int | None:
        key = self._lobby.realm.name_key
        names = enumerate(self.tournament.players)
        return next((player for player, entered in names if key(entered) == key(name)), None)

    def visitor(self, player: int) -> V | None:
        """Return the entrant's visitor, or None if it has none that could be given a match."""
        visitor = self._lobby.visitors.get(self[player].conn)
        return visitor if visitor and self._lobby.has_arrived(visitor) else None

    def away(self) -> list[int]:
        """Return the entrants who have no connection and have not been withdrawn."""
        entrants = enumerate(self.tournament.roster)
        return [
            player for player, entrant in entrants if not entrant.conn and not entrant.withdrawn
        ]

    def unlinked_visitors(self) -> list[V]:
        return [
            visitor for visitor in self._lobby.visitors.all() if visitor.conn not in self._by_conn
        ]

    def add(self, name: str) -> int:
        self.tournament.players.append(name)
        self.tournament.roster.append(Entrant())
        self._save()
        return len(self.tournament.players) - 1

    def link(self, player: int, visitor: V, *, is_guess: bool = False) -> None:
        """Make the visitor play for the entrant, and remove any other link that either had.

        `is_guess` says that only the visitor's address suggests that it is this entrant.
        """
        if (former := self.player_of(visitor.conn)) is not None:
            self.unlink(former)
            self[former].alias, self[former].is_guessed = "", False
        self.unlink(player)
        entrant, self._by_conn[visitor.conn] = self[player], player
        was_given_up, entrant.missed = entrant.missed, False
        entrant.conn, entrant.address = visitor.conn, self._lobby.origins[visitor.conn].address
        entrant.time_outs, entrant.left_at, entrant.is_guessed = 0, None, is_guess
        self.tournament.stranded = [other for other in self.tournament.stranded if other != player]
        listed_as = (visitor.name, f"#{visitor.ordinal}")
        self.tournament.left_out = [
            excluded for excluded in self.tournament.left_out if excluded.player not in listed_as
        ]
        self.note_name(player, visitor.name)
        self._on_arrival(player, was_given_up)

    def unlink(self, player: int) -> None:
        entrant = self[player]
        if conn := entrant.conn:
            del self._by_conn[conn]
            entrant.conn = 0
            if entrant.left_at is None:
                entrant.left_at = self.moment()
            self._save()

    def _forget_client(self, player: int) -> None:
        """Unlink the entrant, and forget the name and address by which its client was known."""
        self.unlink(player)
        entrant = self[player]
        entrant.alias, entrant.address, entrant.is_guessed = "", "", False
        self._save()

    def backdate(self, player: int) -> None:
        """Record that the entrant left as early as the moment at which its connection took a name.

        A test has found the connection dead. So the entrant was already gone before the new client
        came that caused the test.
        """
        self[player].left_at = self._lobby.origins[self[player].conn].named_at

    def note_name(self, player: int, name: str) -> None:
        key = self._lobby.realm.name_key
        self[player].alias = "" if key(name) == key(self.tournament.players[player]) else name
        self[player].is_guessed &= bool(self[player].alias)
        self._save()

    def note_time_outs(self, player: int, time_outs: int) -> None:
        if self[player].time_outs != (time_outs := min(time_outs, TIME_OUTS_IN_A_ROW)):
            self[player].time_outs = time_outs
            self._save()

    def give_up_on(self, player: int) -> None:
        """Note that the wait for the entrant has run out.

        No match waits for it until it is back.
        """
        if not self[player].missed:
            self[player].missed = True
            self._save()

    def withdraw(self, player: int) -> None:
        self.unlink(player)
        self[player].withdrawn = True
        self.tournament.stranded = [other for other in self.tournament.stranded if other != player]
        self._save()

    def reinstate(self, player: int) -> None:
        self.tournament.roster[player] = Entrant(address=self[player].address)
        self._save()

    def moment(self) -> int:
        """Return the next value of a counter that orders the taking of names and the departures."""
        return self._lobby.count("moments") + 1

    def _save(self) -> None:
        self._store.save(self.tournament)
