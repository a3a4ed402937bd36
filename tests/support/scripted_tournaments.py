"""These helpers play a Tic-tac-toe tournament whose results the test decides."""

import csv
import io

from tests.hanze.dialogue import logged_in, meet, play
from tests.support.tournaments import Admin, pairings

DRAWN_GAME = [0, 1, 2, 4, 3, 5, 7, 6, 8]


class Cup:
    """A cup is a tournament with a connected client for each player who is not `absent`."""

    def __init__(self, stack, names, absent=(), **terms):
        self.stack, self.admin = stack, Admin(stack)
        self.clients = {name: logged_in(stack, name) for name in names if name not in absent}
        terms = {"players": list(names), "turn_seconds": 120, "name": "Cup"} | terms
        self.tournament = self.admin.start("tictactoe", **terms)
        self.path, self.now = self.tournament.path, self.tournament.now
        self.page_url = f"{stack.url}/tournaments/{self.tournament.id}"
        self._seen = set()

    def next_match(self):
        """Wait for a match that has not been returned yet. Return its id and its players."""

        def new(now):
            playing = [one for one in pairings(now) if one["status"] == "playing"]
            return [one for one in playing if one["match"] not in self._seen]

        pairing = new(self.tournament.once(new))[0]
        self._seen.add(pairing["match"])
        names = [seat["player"] for seat in pairing["players"]]
        meet(self.clients, *names)
        return pairing["match"], names

    def win_next(self, ranking):
        """Let the player who comes first in `ranking` win the next match, and return its id."""
        match, names = self.next_match()
        winner = min(names, key=ranking.index)
        first, second = (self.clients[name] for name in names)
        play(first, second, [0, 3, 1, 4, 2] if names[0] == winner else [0, 3, 1, 4, 8, 5])
        return match

    def draw_next(self):
        _, names = self.next_match()
        play(*(self.clients[name] for name in names), DRAWN_GAME)

    def points(self):
        return {row["player"]: row["points"] for row in self.now()["standings"]}

    def sheet(self, name):
        text = self.stack.http.get(f"{self.path}/{name}.csv").content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text)))
