"""Tests seeded tournaments among clients that misbehave.

`CLASSROOM_RUNS=200` makes this the long run.
"""

import asyncio
import os
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

from shared.realms import REALM_OF_GAME
from shared.tournaments.records import fewest_at_table
from tests.classroom.students import FAULTS, Student
from tests.okey.dialogue import QUICK
from tests.support.tournaments import Admin, names_online, pairings, records
from tests.support.waiting import until

COURSES = [
    ("tictactoe", {"format": "round_robin"}),
    ("okey", {"rounds": 3, "move_limit": 16}),
    ("reversi", {"format": "swiss", "rounds": 4}),
    ("hexchess", {"rounds": 3, "move_limit": 12}),
    ("catan", {"rounds": 3, "move_limit": 8}),
    ("tictactoe", {"format": "knockout"}),
    ("roborally", {"rounds": 3, "move_limit": 3}),
]
RUNS = int(os.environ.get("CLASSROOM_RUNS", len(COURSES)))
PATIENCE_S, TURN_S, BOUND_S = 4, 3, 150


@pytest.mark.parametrize("seed", range(RUNS))
def test_a_tournament_among_bad_clients_ends_and_costs_the_good_ones_nothing(serve, seed):
    game, terms = COURSES[seed % len(COURSES)]
    stack = serve(okey=QUICK)
    lesson = Lesson(stack, game, terms, random.Random(seed))
    final = asyncio.run(lesson.hold())
    print(lesson.roles, *pairings(final), sep="\n")
    good = {name for name, role in lesson.roles.items() if role == "good"}
    check_fairness(final, good)
    check_results(stack, final)


class Lesson:
    def __init__(self, stack, game, terms, chance):
        self.stack, self.game, self.terms, self.chance = stack, game, terms, chance
        faults = chance.sample(FAULTS, chance.randint(2, 4))
        roles = [*faults, *["good"] * chance.randint(5, 6)]
        chance.shuffle(roles)
        self.roles = {f"student{number}": role for number, role in enumerate(roles)}
        self.admin, self.tasks = Admin(stack), []

    def arrive(self, name, role):
        (options,) = self.stack.bot_options(self.game, 1)
        options = replace(options, name=name, profile="random", seed=self.chance.randrange(1000))
        student = Student(options, f"127.0.1.{len(self.tasks) + 1}", role, self.chance, PATIENCE_S)
        self.tasks.append(asyncio.create_task(student.attend()))

    async def hold(self):
        try:
            async with asyncio.timeout(BOUND_S):
                return await self.teach()
        finally:
            for task in self.tasks:
                task.cancel()
            for outcome in await asyncio.gather(*self.tasks, return_exceptions=True):
                if isinstance(outcome, Exception):
                    raise outcome

    async def teach(self):
        """Act as the teacher: start the tournament, add a latecomer, and resume after a pause."""
        for name, role in self.roles.items():
            self.arrive(name, role)
        good = [name for name, role in self.roles.items() if role == "good"]
        realm = REALM_OF_GAME[self.game].name
        await asyncio.to_thread(until, lambda: set(good) <= names_online(self.stack, realm))
        clocks = {"patience_seconds": PATIENCE_S, "turn_seconds": TURN_S}
        terms = {"players": list(self.roles), **clocks, **self.terms}
        tournament = await asyncio.to_thread(self.admin.start, self.game, **terms)
        self.arrive(self.chance.choice(good), "impostor")
        for number in range(self.chance.randint(0, 3)):
            self.arrive(f"guest{number}", "casual")
        if self.chance.random() < 0.5:
            self.arrive("latecomer", "late")
            await asyncio.to_thread(
                self.admin.send, f"{tournament.path}/entrants", player="latecomer"
            )
        while (now := await asyncio.to_thread(tournament.now))["status"] != "finished":
            if now["paused_by"]:
                await asyncio.to_thread(self.admin.send, f"{tournament.path}/resume?force=true")
            await asyncio.sleep(0.25)
        return now


def seats_of(pairing):
    return {seat["player"]: seat for seat in pairing["players"]}


def check_fairness(final, good):
    for pairing in pairings(final):
        for name in good & set(seats_of(pairing)):
            seat = seats_of(pairing)[name]
            assert not seat["absent"] and pairing["status"] in ("played", "walkover", "bye")
            by_default = pairing["status"] == "walkover" or pairing["reason"] == "left"
            assert not (by_default and seat["verdict"] == "loss" and len(pairing["players"]) == 2)
            assert not (pairing["status"] == "walkover" and seat["verdict"] == "loss")
    played = [one for one in pairings(final) if one["status"] == "played"]
    among_good = [one for one in played if set(seats_of(one)) <= good]
    assert all(one["reason"] not in ("left", "time_out") for one in among_good)
    if final["format"] == "round_robin":
        met = Counter(
            frozenset(seats_of(one)) for one in pairings(final) if len(one["players"]) > 1
        )
        assert met == Counter(map(frozenset, combinations(final["players"], 2)))
        assert len(among_good) == len(good) * (len(good) - 1) // 2
    for round_ in final["rounds"] if final["format"] in ("swiss", "tables") else ():
        statuses = {name: one["status"] for one in round_["pairings"] for name in seats_of(one)}
        idle = [name for name in good if statuses[name] != "played"]
        assert final["format"] == "swiss" or len(idle) < fewest_at_table(final["game"])


def tally(seats):
    counts = Counter((seat["player"], seat["verdict"]) for seat in seats if seat["verdict"])
    names = {name for name, _ in counts}
    return {name: tuple(counts[name, one] for one in ("win", "draw", "loss")) for name in names}


def check_results(stack, final):
    by_match = {one["match"]: one for one in pairings(final) if one["status"] == "played"}

    def read_results():
        """Return the matches and the highscores of one and the same moment.

        Matches that entrants began for themselves may still be ending.
        """
        before = stack.get("/api/matches", status="finished", limit=1000)
        entries = stack.get("/api/highscores", game=final["game"], limit=1000)["entries"]
        is_still = stack.get("/api/matches", status="finished")["total"] == before["total"]
        is_whole = set(by_match) <= {match["id"] for match in before["matches"]}
        return is_still and is_whole and (before["matches"], entries)

    matches, entries = until(read_results)
    assert records({"standings": entries}) == tally(s for m in matches for s in m["players"])
    own = [match for match in matches if match["tournament"] == final["id"]]
    own = [match for match in own if any(seat["verdict"] for seat in match["players"])]
    assert {match["id"] for match in own} == set(by_match)
    for match in own:
        sides = (match["players"], by_match[match["id"]]["players"])
        listed, paired = ([(s["player"], s["verdict"], s["rank"]) for s in side] for side in sides)
        assert listed == paired
    walkovers = [one for one in pairings(final) if one["status"] == "walkover"]
    counted = tally(seat for one in (*own, *walkovers) for seat in one["players"])
    assert {name: record for name, record in records(final).items() if any(record)} == counted
