"""This module opens a tournament's rounds and enters their results.

It pairs a round again when the set of entrants has changed. A pairing is one planned match. A bye
is a pairing of one player, who has no opponent in that round.
"""

from collections.abc import Sequence
from itertools import count
from operator import attrgetter
from typing import Any

from games.contract import Placing
from lobby_service.tournaments import schedule
from lobby_service.tournaments._store import TournamentStore, now_ms
from lobby_service.tournaments.roster import Roster
from shared.tournaments.records import Pairing, fewest_at_table


class Rounds:
    def __init__(self, store: TournamentStore, roster: Roster[Any]) -> None:
        self._store = store
        self._roster = roster
        self._tournament = roster.tournament

    @property
    def latest(self) -> list[Pairing]:
        return [
            pairing for pairing in self._store.pairings if pairing.round == self._tournament.round
        ]

    @property
    def is_untouched(self) -> bool:
        """Return true if nothing in the latest round has been started or decided."""
        unplayed = ("pending", "bye", "absent")
        return all(pairing.status in unplayed and not pairing.aborted for pairing in self.latest)

    def after_pause(self) -> int:
        """Return the Unix time in ms at which a pause between matches ends if it starts now."""
        return now_ms() + int(self._tournament.terms.pause_seconds * 1000)

    def open(self, due_ms: int) -> None:
        self.close_latest()
        self._pair(due_ms)
        self._recount()

    def close_latest(self) -> None:
        """Turn a bye of the latest round into an absence if its player was away all the time."""
        for pairing in self.latest:
            if pairing.status == "bye" and pairing.absent:
                pairing.status, pairing.reason = "absent", "absent"
                self._store.save_pairing(pairing)

    def on_arrival(self, player: int, was_given_up: bool) -> None:
        for pairing in self.latest:
            if pairing.status == "bye" and pairing.absent == [player]:
                pairing.absent = []
                self._store.save_pairing(pairing)
        if was_given_up and self._tournament.pairs_those_present:
            self.on_entrants_changed()

    def on_entrants_changed(self) -> None:
        """Plan the tournament again after an entrant was added, withdrawn or came back.

        A round that has not begun is paired again. Otherwise the change counts from the next round.
        """
        tournament = self._tournament
        if not tournament.round:
            return
        due_ms = None
        if self.is_untouched:
            due_ms = max((pairing.due_ms for pairing in self.latest), default=0)
            self._store.remove_pairings(self.latest)
            tournament.round -= 1
        schedule.replan(tournament)
        if due_ms is not None:
            self._pair(max(due_ms, now_ms()))
        self._recount()

    def decide(self, pairing: Pairing, reason: str, placings: Sequence[Placing] | None) -> None:
        pairing.reason = reason
        if extra_game := schedule.decide(self._tournament, pairing, placings):
            self._store.add_pairing(extra_game)
        self._store.save_pairing(pairing)
        if pairing.match or pairing.aborted:
            self.delay_next_matches(pairing.players)

    def delay_next_matches(self, players: list[int]) -> None:
        """Make sure that no match of these players starts before the pause between matches ends."""
        for pairing in list(self._store.open.values()):
            if pairing.status == "pending" and not set(players).isdisjoint(pairing.players):
                pairing.due_ms = max(pairing.due_ms, self.after_pause())
                self._store.save_pairing(pairing)

    def do_without_absent(self, short: list[Pairing]) -> None:
        """Settle the pairings in `short`, which have stopped waiting for their absent players.

        In the format "tables", the players who are present get new tables if there are enough of
        them. Otherwise each pairing is a walkover: the absent players lose without a game.
        """
        tournament, roster = self._tournament, self._roster
        byes = [pairing for pairing in self.latest if pairing.status == "bye"]
        byes = [pairing for pairing in byes if roster.visitor(pairing.players[0])]
        pool = [player for pairing in (*short, *byes) for player in pairing.present]
        if tournament.terms.format != "tables" or len(pool) < fewest_at_table(
            tournament.terms.game
        ):
            for pairing in short:
                self.decide(pairing, "absent", [Placing(None, 1)] * len(pairing.present))
            return
        self._store.remove_pairings([*short, *byes])
        absent = [
            player for pairing in short for player in pairing.absent if not roster[player].withdrawn
        ]
        taken = {pairing.position for pairing in self.latest}
        positions = (position for position in count() if position not in taken)
        seated = schedule.reseat(tournament, self._store.pairings, pool, absent, positions)
        seated[0].aborted = [match for pairing in short for match in pairing.aborted]
        for pairing in seated:
            pairing.due_ms = now_ms()
            self._store.add_pairing(pairing)
        self._recount()

    def _pair(self, due_ms: int) -> None:
        self._store.pairings.sort(key=attrgetter("order"))
        for pairing in schedule.next_round(self._tournament, self._store.pairings):
            pairing.due_ms = due_ms
            self._store.add_pairing(pairing)
        self._tournament.round += 1

    def _recount(self) -> None:
        self._tournament.matches = schedule.count_matches(self._tournament, self._store.pairings)
        self._store.save(self._tournament)
