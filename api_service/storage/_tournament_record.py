"""This module defines the two forms in which SQL stores a tournament.

A `Record` holds everything about the tournament. A `Summary` holds what a list of tournaments
needs.
"""

from msgspec import Struct

from shared.tournaments.records import Pairing, Tournament
from shared.tournaments.standings import Standing


class Summary(Struct):
    tournament: Tournament
    done: int
    playing: int
    extra_games: int
    winners: list[int]


class Record(Struct):
    tournament: Tournament
    pairings: list[Pairing]  # These are sorted by `Pairing.order`.
    standings: list[Standing]

    def summary(self) -> Summary:
        games = [
            pairing
            for pairing in self.pairings
            if len(pairing.players) > 1 and pairing.reason != "cancelled"
        ]
        # A withdrawn player has rank 1 if all players are withdrawn, and still does not win.
        can_win = self.tournament.active if self.tournament.status == "finished" else []
        leaders = [row.player for row in self.standings if row.rank == 1]
        return Summary(
            self.tournament,
            done=sum(not game.is_open for game in games),
            playing=sum(game.status == "playing" for game in games),
            extra_games=sum(game.leg > 1 for game in games),
            winners=[player for player in leaders if player in can_win],
        )
