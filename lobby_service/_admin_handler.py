"""This module carries out the admin's requests to a lobby.

It stores a receipt for each request. The API reads the receipt to learn whether the request
succeeded.
"""

from collections.abc import Iterable
from typing import Generic, Protocol

from games.messages import Refusal
from lobby_service.tournaments.director import Director
from lobby_service.visitors import V, Visitors
from shared._admin import admin_requests
from shared._plugins.realm import Realm
from shared.streams._receipts import Receipts


class AdministeredLobby(Protocol[V]):
    """The admin's requests need these parts of a lobby. `ManagedLobby` implements them."""

    realm: Realm
    visitors: Visitors[V]
    director: Director[V]

    def entrant(self, name: str) -> V | None: ...

    def kick(self, visitor: V) -> None: ...

    def abort_match(self, match: int, reason: str, lost_conns: Iterable[int] = ()) -> None: ...

    def erase(self, request: admin_requests.EraseName) -> None: ...

    def adjust(self, changes: admin_requests.Adjusted) -> None: ...


class AdminHandler(Generic[V]):
    def __init__(self, lobby: AdministeredLobby[V], receipts: Receipts) -> None:
        self._lobby = lobby
        self._receipts = receipts

    def answer(self, request: admin_requests.AdminRequest) -> None:
        try:
            self._receipts.grant(request.id, self._carry_out(request))
        except Refusal as refusal:
            self._receipts.refuse(request.id, refusal)

    def _carry_out(self, request: admin_requests.AdminRequest) -> int:
        """Carry out a request. Return the new tournament's id if it starts one, and otherwise 0."""
        lobby, director = self._lobby, self._lobby.director
        match request:
            case admin_requests.StartTournament():
                return director.start(request)
            case admin_requests.SetTournamentClock():
                director._set_clock(request.tournament, request.turn_seconds)
            case admin_requests.MarkVoided():
                director.store.mark_voided(request.tournament, request.voided, request.removed)
            case admin_requests.PauseTournament():
                director.pause(request.tournament)
            case admin_requests.ResumeTournament():
                director.resume(request.tournament, force=request.force)
            case admin_requests.CancelTournament():
                director.cancel(request.tournament)
            case admin_requests.AddEntrant():
                director.enter(request.tournament, request.player)
            case admin_requests.WithdrawEntrant():
                director.withdraw(request.tournament, request.player)
            case admin_requests.AssignEntrant():
                visitor = self._visitor_with_number(request.connection)
                director.assign(
                    request.tournament, request.player, visitor, replace=request.replace
                )
            case admin_requests.UnassignEntrant():
                director._unassign(request.tournament, request.player)
            case admin_requests.ForgetTournament():
                director.store.forget(request.tournament)
            case admin_requests.Kick():
                self._kick_named(request.player)
            case admin_requests.KickConnection():
                lobby.kick(self._visitor_with_number(request.connection))
            case admin_requests.EraseName():
                lobby.erase(request)
            case admin_requests.Abort():
                director.before_abort(
                    request.match, replay=request.replay, advances=request.advances
                )
                lobby.abort_match(request.match, "by_admin")
            case admin_requests.Adjust():
                lobby.adjust(request.changes)
        return 0

    def _visitor_with_number(self, ordinal: int) -> V:
        for visitor in self._lobby.visitors.all():
            if visitor.ordinal == ordinal:
                return visitor
        raise Refusal("not_found", f"{self._lobby.realm.title} has no connection number {ordinal}")

    def _kick_named(self, name: str) -> None:
        key = self._lobby.realm.name_key
        named = [
            visitor for visitor in self._lobby.visitors.named() if key(visitor.name) == key(name)
        ]
        named = named or list(filter(None, [self._lobby.entrant(name)]))
        if not named:
            raise Refusal(
                "not_found", f"nobody called {name!r} is connected to {self._lobby.realm.title}"
            )
        for visitor in named:
            self._lobby.kick(visitor)
