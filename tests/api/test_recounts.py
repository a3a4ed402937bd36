import contextlib
import random
from time import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from sqlmodel import SQLModel

from api_service.recording import _maintenance as maintenance
from api_service.storage import erasing, recount, seasons, voiding
from api_service.storage.errors import Conflict, NotStored
from api_service.storage.names import player_key
from api_service.storage.recording import record
from shared._settings.loading import AllSettings
from shared._storage.matches import rules_of
from tests.api import results
from tests.api.results import finish_corrections, forfeited, played
from tests.api.standings import approximately, stored_standings
from tests.support.stacks import ProcessStack
from tests.support.waiting import until

GAMES = ["reversi", "okey"]
NAMES = ["ann", "ANN", "bo", "bo\u200b", "cy", "di", "ed"]


class Model:
    """Applies each step both to the database and to plain lists, from which it makes a recount."""

    def __init__(self, engine, chance):
        self.engine, self.chance = engine, chance
        self.results, self.starts_ms, self.now_ms = [], [0], 1000
        self.voids = set()  # Each is a pair of a match id and the reason for voiding it.

    def play(self):
        batch = [self._result() for _ in range(self.chance.randint(1, 5))]
        again = self.chance.sample(self.results, min(1, len(self.results)))
        assert record(self.engine, batch + again) == len(batch)
        self.results += batch

    def _result(self):
        chance, game = self.chance, self.chance.choice(GAMES)
        self.now_ms += 10
        names = chance.sample(NAMES, 2 if game == "reversi" else 4)
        about = {"game": game, "ended_ms": self.now_ms - chance.choice([0, 0, 0, 500])}
        about["tournament"] = chance.choice([0, 0, 7])
        if game == "reversi" and chance.random() < 0.3:
            return forfeited(*names, **about)
        ranks = [chance.randint(1, 3) for _ in names]
        scores = [chance.choice([None, 0, 12, 40]) for _ in names]
        result = played(*names, ranks=ranks, scores=scores, cheated=chance.random() < 0.1, **about)
        return replace(result, outcome=None) if chance.random() < 0.1 else result

    def start_season(self):
        self.now_ms += 10
        self.starts_ms.append(seasons.start(self.engine, f"at {self.now_ms}", self.now_ms)[2])

    def void_match(self):
        match = self.chance.choice(self.results).match
        voiding.set_match(self.engine, match, voided=True)
        self.voids.add((match, "id"))

    def unvoid_match(self):
        match, _ = self.chance.choice(sorted(self.voids) or [(self.results[0].match, "")])
        with contextlib.suppress(Conflict):
            voiding.set_match(self.engine, match, voided=False)
        if (match, "erased") not in self.voids:
            self.voids = {void for void in self.voids if void[0] != match}

    def void_name(self):
        self.voids |= self._set_name(voided=True)

    def unvoid_name(self):
        self.voids -= self._set_name(voided=False)

    def _set_name(self, voided):
        name, games = self.chance.choice(NAMES), self.chance.choice([GAMES, GAMES[:1]])
        season = self.chance.choice([None, None, len(self.starts_ms)])
        with contextlib.suppress(NotStored):
            voiding.set_player(self.engine, name, games, season, voided=voided)
        return {
            (one.match, f"name {player_key(game, name)}")
            for one, game in self._matches_of(name)
            if game in games and season in (None, self._season_of(one))
        }

    def erase(self):
        name = self.chance.choice(NAMES)
        erasing.begin(self.engine, name)
        self.voids |= {(one.match, "erased") for one, _ in self._matches_of(name)}

    def work_a_little(self):
        for _ in range(self.chance.randint(1, 6)):
            maintenance.correct(self.engine, AllSettings())

    def check(self):
        finish_corrections(self.engine)
        voided = {match for match, _ in self.voids}
        for season in range(1, len(self.starts_ms) + 1):
            for game in GAMES:
                counted = [
                    one
                    for one in self.results
                    if (self._season_of(one), rules_of(one.match).id) == (season, game)
                    and one.match not in voided
                ]
                expected = approximately(results.recount(counted))
                assert stored_standings(self.engine, game, season) == expected

    def _season_of(self, result):
        return sum(started_ms <= result.ended_ms for started_ms in self.starts_ms)

    def _matches_of(self, name):
        for one in self.results:
            game = rules_of(one.match).id
            if player_key(game, name) in [player_key(game, other) for other in one.names]:
                yield one, game


STEPS = [
    *[Model.play, Model.work_a_little] * 4,
    *[Model.void_match, Model.unvoid_match, Model.void_name, Model.unvoid_name] * 2,
    *[Model.start_season, Model.erase, Model.check],
]


@pytest.mark.timeout(600)
@settings(max_examples=20)
@given(st.lists(st.sampled_from(STEPS), min_size=15, max_size=40), st.integers(0, 10**6))
def test_any_results_voids_and_undos_give_the_standings_of_a_recount(
    engine, monkeypatch, steps, seed
):
    # Small steps let other things happen in the middle of a recount.
    monkeypatch.setattr(recount, "ROWS_PER_STEP", 3)
    with engine.begin() as sql:
        for table in SQLModel.metadata.sorted_tables:
            sql.execute(table.delete().where(table.name != "seasons" or table.c.id > 1))
    model = Model(engine, random.Random(seed))
    for step in (Model.play, Model.play, *steps, Model.check):
        step(model)
    with engine.connect() as sql:
        shown = "SELECT id FROM boards WHERE state = 'shown'"
        left_over = f"SELECT count(*) FROM standings WHERE board NOT IN ({shown})"
        assert sql.exec_driver_sql(left_over).scalar() == 0


def test_a_recount_survives_a_kill_and_takes_in_what_is_played_meanwhile(
    engine, database_url, make_settings, cleanup
):
    chance, now_ms = random.Random(1), int(time() * 1000)
    names = [f"p{number}" for number in range(100)]
    matches = [played(*chance.sample(names, 2), ended_ms=now_ms) for _ in range(8100)]
    for at in range(0, 8000, 2000):
        record(engine, matches[at : at + 2000])
    before = stored_standings(engine, "reversi")

    def left():
        with engine.connect() as sql:
            return recount.matches_left(sql)

    stack = cleanup(ProcessStack(make_settings(database_url=database_url), ()))
    while left() is None:  # Try again if the recount was finished before the kill.
        for voided in (False, True):
            voiding.set_match(engine, matches[0].match, voided=voided)
        stack.start("api")
        until(lambda: left() != 8000, patience_s=60)
        stack.kill("api")
    assert stored_standings(engine, "reversi").keys() == before.keys()
    record(engine, matches[8000:])
    stack.start("api")
    until(lambda: left() is None, patience_s=60)
    assert stored_standings(engine, "reversi") == approximately(results.recount(matches[1:]))
