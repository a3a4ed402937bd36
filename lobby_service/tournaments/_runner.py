"""Plays one tournament through: starts each match when it is due, and takes its result.

All starting is done in `tick`, which follows every batch of commands. So nothing here need know by
which of its protocol's commands a player gets ready.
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

_TRIES = 3  # of a match that is aborted with none of its players cut off
_LOOK_AGAIN_S = 0.25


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
        if self._has_too_few():  # while it is paused, more may be about to be entered
            return tournament.status == "running"
        return tournament.round == tournament.rounds

    def strand(self, cut_off: list[V], *, and_expected: bool) -> None:
        tournament, roster = self.tournament, self.roster
        players = {n for one in cut_off if (n := roster.player_of(one.conn)) is not None}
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
            counts = any(placing.verdict for placing in outcome.placings)
            self.rounds.decide(pairing, outcome.reason, outcome.placings if counts else None)
            return
        pairing.aborted.append(pairing.match)
        pairing.failures += pairing.after_abort is None
        is_void = pairing.after_abort == "void" or pairing.failures == _TRIES
        pairing.match, pairing.absent, pairing.after_abort = 0, [], None
        if is_void:
            self.rounds.decide(pairing, "aborted", None)
        else:
            pairing.status = "pending"
            self.rounds.let_rest(pairing.players)

    def tick(self) -> float:
        """Returns when it is next due."""
        tournament, now = self.tournament, monotonic()
        due_at = self.recognition.tick(now) or math.inf
        before = (tournament.waiting_for, tournament.held_by)
        may_go_on = self._play() if tournament.status == "running" else False
        if (tournament.waiting_for, tournament.held_by) != before:
            self._store.save(tournament)
        has_more = tournament.round < tournament.rounds and not self._has_too_few()
        if has_more and (may_go_on or not self._store.open):
            self.rounds.open(self.rounds.after_pause())
            return 0
        if tournament.status == "running" and not all(p.match for p in self._store.open.values()):
            return min(due_at, now + _LOOK_AGAIN_S)
        return due_at

    def _on_arrival(self, player: int, was_given_up: bool) -> None:
        if self.tournament.stranded:  # the others may be only moments behind
            self.waits.restart()
        self.rounds.on_arrival(player, was_given_up)

    def _has_too_few(self) -> bool:
        tournament = self.tournament
        fewest = fewest_at_table(tournament.terms.game)
        return tournament.pairs_those_present and len(tournament.active) < fewest

    def _play(self) -> bool:
        """Starts or settles what is due. Returns whether the next round need not wait for it."""
        tournament, open_ = self.tournament, list(self._store.open.values())
        self.waits.take_attendance()
        engaged = {player for pairing in open_ if pairing.match for player in pairing.players}
        awaited: set[int] = set()
        postponed, short = set(), []
        now = now_ms()
        for pairing in open_:
            if pairing.match or pairing.due_ms > now or self.waits.lacks_room:
                continue
            if not engaged.isdisjoint(pairing.players):
                postponed.add(pairing.key)
            elif players := self.waits.awaited(pairing):
                awaited.update(players)
                postponed.add(pairing.key)
            elif len(visitors := self._visitors(pairing)) < len(pairing.players):
                short.append(pairing)
            elif self._start(pairing, visitors):
                engaged.update(pairing.players)
            else:
                return False
        if short:
            self._do_without_absent(short)
        tournament.waiting_for = sorted(awaited)
        is_pending = any(not pairing.match for pairing in self._store.open.values())
        tournament.held_by = self.waits.hold if is_pending else None
        return bool(postponed) and self._can_run_ahead(postponed, awaited | engaged)

    def _can_run_ahead(self, postponed: set[str], occupied: set[int]) -> bool:
        """A round robin's pairs do not depend on results, so nobody need wait for the others."""
        tournament = self.tournament
        if tournament.terms.format != "round_robin":
            return False
        latest = {key for key, one in self._store.open.items() if one.round == tournament.round}
        idle = [one for one in tournament.active if one not in occupied and self.roster[one].conn]
        is_paused = tournament.is_stalled or self.waits.lacks_quorum
        return latest <= postponed and len(idle) > 1 and not is_paused

    def _visitors(self, pairing: Pairing) -> list[V]:
        return [one for one in map(self._free, pairing.players) if one]

    def _free(self, player: int) -> V | None:
        visitor = self.roster.visitor(player)
        return visitor if visitor and not visitor.match else None

    def _start(self, pairing: Pairing, visitors: list[V]) -> bool:
        tournament = self.tournament
        try:
            pairing.match = self._lobby.start_pairing(tournament, pairing, visitors)
        except Refusal as refusal:  # such as a scenario that a restart has taken away
            log.error("pausing the tournament", id=tournament.id, cause=refusal.event.reason)
            tournament.status, tournament.waiting_for = "paused", []
            self._store.save(tournament)
            return False
        pairing.status = "playing"
        self._store.save_pairing(pairing)
        return True

    def _do_without_absent(self, short: list[Pairing]) -> None:
        """Anyone who might be one of the absent gets a last look first."""
        roster, away = self.roster, self.roster.away()
        for player in {player for pairing in short for player in pairing.players}.intersection(
            away
        ):
            roster.give_up_on(player)
        self.recognition.look(guess=True)
        if roster.away() != away:
            return
        for pairing in short:
            pairing.absent = [player for player in pairing.players if not self._free(player)]
        self.rounds.do_without_absent(short)
