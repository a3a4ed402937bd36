"""Runs a realm's tournament, one at a time: starts each match when it is due and takes its result.

All starting is done in `tick`, which follows every batch of commands. So the director need not
know by which of its protocol's commands a player comes, goes or gets ready.
"""

import math
from operator import attrgetter
from time import monotonic
from typing import TYPE_CHECKING, Any, Generic

from games.contract import Placing
from games.messages import Refusal
from lobby_service.tournaments import schedule
from lobby_service.tournaments.entry import entrants
from lobby_service.tournaments.ledger import Ledger, now_ms
from lobby_service.visitors import V
from shared.admin import StartTournament
from shared.logs import log
from shared.messages import MatchEnded
from shared.tournaments.records import Pairing, Status, Tournament, fewest_at_table

if TYPE_CHECKING:
    from lobby_service.managed import ManagedLobby

_TRIES = 3  # of a match that is aborted with none of its players cut off
_SETTLING_MS = 2000  # after a takeover, logins that waited for us may still be on their way
_LOOK_AGAIN_S = 0.25


class Director(Generic[V]):
    def __init__(self, lobby: "ManagedLobby[V, Any]") -> None:
        self.ledger = Ledger(lobby)
        self.due_at = math.inf
        self._lobby = lobby
        self._entered: dict[str, int] = {}  # by name key
        self._no_shows: set[int] = set()  # missed their last match, so nobody waits for them again
        self._awake_since_ms = 0

    def restore(self) -> None:
        self.ledger.restore()
        self._awake_since_ms = now_ms()
        if self.ledger.current:
            self._index(self.ledger.current)

    # For the realm's policy

    @property
    def is_on(self) -> bool:
        """Also while it is paused."""
        return self.ledger.current is not None

    def holds(self, visitor: V) -> bool:
        """Whether the visitor is entered, and so must be kept out of other matches."""
        return self._number_of(visitor) is not None

    # For the admin

    def start(self, request: StartTournament) -> int:
        lobby = self._lobby
        id_ = self.ledger.next_id(request.terms.game)
        lobby.capacity.require()
        terms = lobby.complete_terms(request.terms)
        tournament = schedule.plan(id_, terms, entrants(lobby, request))
        tournament.status = "paused" if request.paused else "running"
        self.ledger.begin(tournament)
        self._index(tournament)
        self._open_round(tournament, now_ms())
        log.info("tournament started", id=id_, game=terms.game, players=len(tournament.players))
        return id_

    def pause(self, id_: int) -> None:
        tournament = self.ledger.require_current(id_)
        tournament.status, tournament.waiting_for = "paused", []
        self.ledger.save(tournament)

    def resume(self, id_: int, *, force: bool) -> None:
        tournament = self.ledger.require_current(id_)
        tournament.status, self._awake_since_ms = "running", now_ms()
        if force:
            tournament.stranded = []
        self.ledger.save(tournament)

    def cancel(self, id_: int) -> None:
        tournament = self.ledger.require_current(id_)
        for pairing in list(self.ledger.open.values()):
            if pairing.match:
                self._lobby.abort_match(pairing.match, "tournament_cancelled")
            pairing.status, pairing.reason = "void", "cancelled"
            self.ledger.save_pairing(pairing)
        self._close(tournament, "cancelled")

    def before_abort(self, match: int, *, replay: bool) -> None:
        if pairing := self.ledger.playing(match):
            pairing.after_abort = "replay" if replay else "void"
            self.ledger.save_pairing(pairing)

    # What happens in the lobby

    def strand(self, cut_off: list[V], *, and_expected: bool = False) -> None:
        """Their connections end by our fault, so their matches wait for as long as it takes.

        `and_expected` adds those who are between two connections, and may find no gateway.
        """
        if (tournament := self.ledger.current) is None:
            return
        players = {number for one in cut_off if (number := self._number_of(one)) is not None}
        if and_expected and tournament.terms.patience_seconds:
            names = enumerate(tournament.players)
            away = {number for number, name in names if self._lobby.entrant(name) is None}
            players |= away - self._no_shows
        if players:
            tournament.stranded = sorted({*tournament.stranded, *players})
            self.ledger.save(tournament)
        for pairing in self.ledger.open.values():
            if pairing.match and players.intersection(pairing.players):
                pairing.after_abort = pairing.after_abort or "replay"
                self.ledger.save_pairing(pairing)

    def on_match_end(self, ended: MatchEnded) -> None:
        tournament, pairing = self.ledger.current, self.ledger.playing(ended.match)
        if tournament is None or pairing is None:
            return
        if ended.outcome is not None:
            self._decide(tournament, pairing, ended.outcome.reason, list(ended.outcome.placings))
            return
        pairing.aborted.append(pairing.match)
        pairing.failures += pairing.after_abort is None
        is_void = pairing.after_abort == "void" or pairing.failures == _TRIES
        pairing.match, pairing.absent, pairing.after_abort = 0, [], None
        if is_void:
            self._decide(tournament, pairing, "aborted", None)
        else:
            pairing.status, pairing.due_ms = "pending", _after_pause(tournament)
            self.ledger.save_pairing(pairing)

    def tick(self) -> None:
        self.due_at = math.inf
        if (tournament := self.ledger.current) is None:
            return
        before = (tournament.stranded, tournament.waiting_for)
        names = tournament.players
        stranded = [one for one in tournament.stranded if self._lobby.entrant(names[one]) is None]
        if stranded != tournament.stranded:  # the others may be only moments behind
            tournament.stranded, self._awake_since_ms = stranded, now_ms()
        if tournament.status == "running":
            pending = [one for one in self.ledger.open.values() if one.status == "pending"]
            awaited = [player for one in pending for player in self._try(tournament, one)]
            tournament.waiting_for = sorted(awaited)
        if (tournament.stranded, tournament.waiting_for) != before:
            self.ledger.save(tournament)
        if not self.ledger.open and tournament.round == tournament.rounds:
            self._close(tournament, "finished")
        elif not self.ledger.open:
            self._open_round(tournament, _after_pause(tournament))
            self.due_at = 0
        elif tournament.status == "running" and not all(p.match for p in self.ledger.open.values()):
            self.due_at = monotonic() + _LOOK_AGAIN_S

    # The course of a round

    def _open_round(self, tournament: Tournament, due_ms: int) -> None:
        self.ledger.pairings.sort(key=attrgetter("order"))
        for pairing in schedule.next_round(tournament, self.ledger.pairings):
            pairing.due_ms = due_ms
            self.ledger.add_pairing(pairing)
        tournament.round += 1
        self.ledger.save(tournament)

    def _try(self, tournament: Tournament, pairing: Pairing) -> list[int]:
        """Starts the match, or decides it without play. Returns whom it has to wait for."""
        lobby = self._lobby
        if now_ms() < pairing.due_ms or lobby.capacity.shortage:
            return []
        found = {player: lobby.entrant(tournament.players[player]) for player in pairing.players}
        if awaited := [one for one in found if self._awaits(tournament, pairing, one, found[one])]:
            return awaited
        present = [visitor for visitor in found.values() if visitor is not None]
        pairing.absent = [player for player, visitor in found.items() if visitor is None]
        if len(present) < fewest_at_table(tournament.terms.game):
            self._decide(tournament, pairing, "absent", [Placing(None, 1)] * len(present))
            return []
        try:
            pairing.match = lobby.start_pairing(tournament, pairing, present)
        except Refusal as refusal:  # such as a scenario that a restart has taken away
            log.error("pausing the tournament", id=tournament.id, cause=refusal.event.reason)
            self.pause(tournament.id)
        else:
            pairing.status = "playing"
            self.ledger.save_pairing(pairing)
        return []

    def _awaits(
        self, tournament: Tournament, pairing: Pairing, player: int, visitor: V | None
    ) -> bool:
        if player in tournament.stranded or (visitor is not None and visitor.match):
            return True
        if visitor is not None and self._lobby.can_be_seated(visitor):
            return False
        is_no_show = visitor is None and player in self._no_shows
        patience_ms = 0 if is_no_show else (tournament.terms.patience_seconds or 0) * 1000
        settled_ms = self._awake_since_ms + max(patience_ms, _SETTLING_MS)
        return now_ms() < max(pairing.due_ms + patience_ms, settled_ms)

    def _decide(
        self, tournament: Tournament, pairing: Pairing, reason: str, placings: list[Placing] | None
    ) -> None:
        pairing.reason = reason
        if extra_game := schedule.decide(tournament, pairing, placings):
            extra_game.due_ms = _after_pause(tournament)
            self.ledger.add_pairing(extra_game)
        self.ledger.save_pairing(pairing)
        self._note_attendance(pairing)

    def _close(self, tournament: Tournament, status: Status) -> None:
        tournament.status, self._entered = status, {}
        self.ledger.close(tournament)
        self._lobby.on_tournament_end()
        log.info(f"tournament {status}", id=tournament.id)

    # Who is entered

    def _index(self, tournament: Tournament) -> None:
        key = self._lobby.realm.name_key
        self._entered = {key(name): number for number, name in enumerate(tournament.players)}
        self._no_shows = set()
        for pairing in self.ledger.pairings:
            self._note_attendance(pairing)

    def _note_attendance(self, pairing: Pairing) -> None:
        if pairing.ranks:
            self._no_shows.difference_update(pairing.players)
            self._no_shows.update(pairing.absent)

    def _number_of(self, visitor: V) -> int | None:
        return self._entered.get(self._lobby.realm.name_key(visitor.name))


def _after_pause(tournament: Tournament) -> int:
    return now_ms() + int(tournament.terms.pause_seconds * 1000)
