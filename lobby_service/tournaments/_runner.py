"""This module runs one tournament: it starts each match when it is due, and takes its result.

Matches are started only in `tick`, which runs after every batch of commands. So this module does
not need to know which command of a protocol makes a player ready.

A pairing is one planned match. A `player` is an entrant's index in `tournament.players`, and a
visitor is the connection that plays for the entrant.
"""

import math
from time import monotonic
from typing import Generic

from games.messages import Refusal
from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments._store import TournamentStore, now_ms
from lobby_service.tournaments.recognition import Recognition
from lobby_service.tournaments.roster import Roster
from lobby_service.tournaments.rounds import Rounds
from lobby_service.tournaments.waits import Waits
from lobby_service.visitors import V
from shared._messages.common import MatchEnded
from shared._monitoring.logs import log
from shared.tournaments.records import Pairing, Tournament, fewest_at_table

# A pairing becomes void when its match has been aborted this often. Aborts that cut off a player by
# our fault, or that the admin asked for, do not count.
_MAX_TRIES = 3
_RECHECK_INTERVAL_S = 0.25


class TournamentRunner(Generic[V]):
    def __init__(
        self,
        lobby: LobbyInterface[V],
        store: TournamentStore,
        tournament: Tournament,
        entered_as: dict[int, V] | None = None,
    ) -> None:
        self.tournament = tournament
        self.roster = Roster(lobby, store, tournament, self._on_arrival)
        self.rounds = Rounds(store, self.roster)
        self.waits = Waits(lobby, store, self.roster)
        self._lobby = lobby
        self._store = store
        for player, visitor in (entered_as or {}).items():
            self.roster.link(player, visitor)
        self.recognition = Recognition(lobby, self.roster)

    @property
    def is_done(self) -> bool:
        tournament = self.tournament
        if self._store.open:
            return False
        if self._has_too_few():  # While the tournament is paused, the admin may still add players.
            return tournament.status == "running"
        return tournament.round == tournament.rounds

    def mark_cut_off(self, cut_off: list[V], *, and_expected: bool) -> None:
        """Note the entrants who lost their connection by our fault. See `Director.mark_cut_off`."""
        tournament, roster = self.tournament, self.roster
        players = {n for visitor in cut_off if (n := roster.player_of(visitor.conn)) is not None}
        if and_expected and tournament.terms.patience_seconds:
            players |= {player for player in roster.away() if not roster[player].missed}
        if players:
            tournament.stranded = sorted({*tournament.stranded, *players})
            self._store.save(tournament)
        for pairing in self._store.open.values():
            if pairing.match and players.intersection(pairing.players):
                pairing.after_abort = pairing.after_abort or "replay"
                self._store.save_pairing(pairing)

    def on_match_end(self, ended: MatchEnded) -> None:
        pairing = self._store.playing(ended.match)
        if pairing is None:
            return
        if outcome := ended.outcome:
            pairing.chosen = None  # If the admin has asked for an abort, it came too late.
            counts = any(placing.verdict for placing in outcome.placings)
            self.rounds.decide(pairing, outcome.reason, outcome.placings if counts else None)
            return
        pairing.aborted.append(pairing.match)
        pairing.failures += pairing.after_abort is None
        is_void = pairing.after_abort == "void" or pairing.failures == _MAX_TRIES
        pairing.match, pairing.absent, pairing.after_abort = 0, [], None
        if is_void:
            self.rounds.decide(pairing, "aborted", None)
        else:
            pairing.status = "pending"
            self.rounds.delay_next_matches(pairing.players)

    def tick(self) -> float:
        """Start the matches and rounds that are due.

        Return the time at which to call this again.
        """
        tournament, now = self.tournament, monotonic()
        due_at = self.recognition.tick(now) or math.inf
        before = (tournament.waiting_for, tournament.held_by)
        may_go_on = self._start_due_matches() if tournament.status == "running" else False
        if (tournament.waiting_for, tournament.held_by) != before:
            self._store.save(tournament)
        has_more = tournament.round < tournament.rounds and not self._has_too_few()
        if has_more and (may_go_on or not self._store.open):
            self.rounds.open(self.rounds.after_pause())
            return 0
        if tournament.status == "running" and not all(p.match for p in self._store.open.values()):
            return min(due_at, now + _RECHECK_INTERVAL_S)
        return due_at

    def _on_arrival(self, player: int, was_given_up: bool) -> None:
        # The other players who were cut off may come back in a moment.
        if self.tournament.stranded:
            self.waits.restart()
        self.rounds.on_arrival(player, was_given_up)

    def _has_too_few(self) -> bool:
        tournament = self.tournament
        fewest = fewest_at_table(tournament.terms.game)
        return tournament.pairs_those_present and len(tournament.active) < fewest

    def _start_due_matches(self) -> bool:
        """Start the matches that are due, or decide them without their absent players.

        Return true if the next round may open before the current one is finished.
        """
        tournament, open_ = self.tournament, list(self._store.open.values())
        self.waits.take_attendance()
        playing = {player for pairing in open_ if pairing.match for player in pairing.players}
        awaited: set[int] = set()
        postponed, incomplete = set(), []
        now = now_ms()
        for pairing in open_:
            if pairing.match or pairing.due_ms > now or self.waits.lacks_room:
                continue
            if not playing.isdisjoint(pairing.players):
                postponed.add(pairing.key)
            elif players := self.waits.awaited(pairing):
                awaited.update(players)
                postponed.add(pairing.key)
            elif len(visitors := self._idle_visitors(pairing)) < len(pairing.players):
                incomplete.append(pairing)
            elif self._start(pairing, visitors):
                playing.update(pairing.players)
            else:
                return False
        if incomplete:
            self._do_without_absent(incomplete, playing)
        tournament.waiting_for = sorted(awaited)
        is_pending = any(not pairing.match for pairing in self._store.open.values())
        tournament.held_by = self.waits.hold if is_pending else None
        return bool(postponed) and self._can_run_ahead(postponed, awaited | playing)

    def _can_run_ahead(self, postponed: set[str], occupied: set[int]) -> bool:
        """Return true if the next round may open while the postponed pairings still wait.

        This is possible only in a round robin, because its pairs do not depend on results.
        """
        tournament = self.tournament
        if tournament.terms.format != "round_robin":
            return False
        latest = {
            key for key, pairing in self._store.open.items() if pairing.round == tournament.round
        }
        idle = [
            player
            for player in tournament.active
            if player not in occupied and self.roster[player].conn
        ]
        is_paused = tournament.is_stalled or self.waits.lacks_quorum
        return latest <= postponed and len(idle) > 1 and not is_paused

    def _idle_visitors(self, pairing: Pairing) -> list[V]:
        return [visitor for visitor in map(self._idle_visitor, pairing.players) if visitor]

    def _idle_visitor(self, player: int) -> V | None:
        visitor = self.roster.visitor(player)
        return visitor if visitor and not visitor.match else None

    def _start(self, pairing: Pairing, visitors: list[V]) -> bool:
        tournament = self.tournament
        try:
            pairing.match = self._lobby.start_pairing(tournament, pairing, visitors)
        except Refusal as refusal:  # For example, the scenario may be missing after a restart.
            log.error("pausing the tournament", id=tournament.id, cause=refusal.event.reason)
            tournament.status, tournament.waiting_for = "paused", []
            self._store.save(tournament)
            return False
        pairing.status = "playing"
        self._store.save_pairing(pairing)
        return True

    def _do_without_absent(self, incomplete: list[Pairing], playing: set[int]) -> None:
        """Stop waiting for the absent players of these pairings, and go on without them.

        Before that, check one last time whether any connected client could be one of those players.
        A player in `playing` is not absent: a later round's match has only just started for them.
        """
        roster, away = self.roster, self.roster.away()
        for player in {player for pairing in incomplete for player in pairing.players}.intersection(
            away
        ):
            roster.give_up_on(player)
        self.recognition.find_entrants(guess=True)
        if roster.away() != away:
            return
        for pairing in incomplete:
            pairing.absent = [
                player
                for player in pairing.players
                if player not in playing and not self._idle_visitor(player)
            ]
        self.rounds.do_without_absent(incomplete)
