"""All there is to know of a tournament, and the part of it that a list needs. SQL holds both."""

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
    pairings: list[Pairing]  # in order
    standings: list[Standing]

    def summary(self) -> Summary:
        games = [one for one in self.pairings if len(one.players) > 1 and one.reason != "cancelled"]
        is_finished = self.tournament.status == "finished"
        return Summary(
            self.tournament,
            done=sum(not game.is_open for game in games),
            playing=sum(game.status == "playing" for game in games),
            extra_games=sum(game.leg > 1 for game in games),
            winners=[row.player for row in self.standings if row.rank == 1 and is_finished],
        )
