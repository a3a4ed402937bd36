"""Does one fault run: it starts everything, causes the faults, lets the matches end, and checks."""

import contextlib
import random
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median

from benchmarks.measuring import Report
from tests.faults.checker import Checker, Findings, Stored
from tests.faults.cluster import PATIENCE_S, Cluster
from tests.faults.faults import BASIC_FAULTS, FAULTS
from tests.faults.players import BOTS_PER_GAME, Players
from tests.support.waiting import until

_PAUSE_S = 0.7  # This is the pause between two rounds of faults.
_OVERLAPPING = "several at once"


@dataclass(frozen=True)
class Plan:
    rounds: list[list[str]]  # The faults of one round happen at the same time.
    seed: int = 0
    games: tuple[str, ...] = tuple(BOTS_PER_GAME)
    clock_s: float = 2  # This is shorter than a takeover, so that a takeover could cost a turn.
    turns: int = 10  # Each player gets this many turns in the games that can last long.
    mutation: str | None = None
    has_sentinels: bool = False
    replicas: int | None = None


def plan_rounds(faults, seed, at_once, kinds=BASIC_FAULTS):
    """Return rounds of faults, taken from shuffled lists that each hold every kind once.

    The rounds of each list have the next size in `at_once`.
    """
    chance, rounds, shuffles = random.Random(seed), [], 0
    while shuffles * len(kinds) < faults:
        shuffled, size = chance.sample(list(kinds), len(kinds)), at_once[shuffles % len(at_once)]
        rounds += [shuffled[start : start + size] for start in range(0, len(shuffled), size)]
        shuffles += 1
    return rounds


@dataclass
class Result:
    findings: Findings
    stored: Stored
    taps: list
    gateway_kills: list
    settings: object
    # Each is a round of faults, with its start and its end.
    timeline: list[tuple[list[str], float, float]]
    promotions: list[float]

    def pauses(self):
        """Report for each kind of fault the longest waits that were under way during its rounds."""
        longest = defaultdict(list)
        for names, start, end in self.timeline:
            waits = (to - since for since, to in self.findings.waits if to > start and since < end)
            longest[names[0] if len(names) == 1 else _OVERLAPPING].append(max(waits, default=0.0))
        report = Report("Longest pause after a fault", ("fault", "rounds", "median s", "worst s"))
        for name in filter(longest.get, (*FAULTS, _OVERLAPPING)):
            pauses = longest[name]
            report.rows.append((name, len(pauses), f"{median(pauses):.1f}", f"{max(pauses):.1f}"))
        return report

    def resumptions(self):
        """Report how long it took from a promotion until the last waiting client was served.

        Only rounds with a single fault count.
        """
        delays = defaultdict(list)
        for (name, *others), start, end in self.timeline:
            for at in (at for at in self.promotions if start < at < end and not others):
                served = (to for since, to in self.findings.waits if since < at < to)
                delays[name].append(max(served, default=at) - at)
        report = Report("From promotion to play", ("fault", "rounds", "median s", "worst s"))
        for name, each in sorted(delays.items()):
            report.rows.append((name, len(each), f"{median(each):.1f}", f"{max(each):.1f}"))
        return report

    def matches(self):
        counts = Counter((match.game, match.status) for match in self.stored.matches)
        rows = [(game, counts[game, "finished"], counts[game, "aborted"]) for game in BOTS_PER_GAME]
        return Report("Stored matches", ("game", "finished", "aborted"), rows)


def run(plan, folder):
    """Carry out the plan and return the result. The services' log is left in `folder`."""
    settings = _realm_settings(plan) | {"streams": {"replicas": plan.replicas}}
    with (
        contextlib.closing(Cluster(folder, settings, plan.mutation, plan.has_sentinels)) as cluster,
        contextlib.closing(Players(cluster.gateways, plan.games, plan.seed)) as players,
    ):
        until(lambda: len(_running_games(cluster)) == len(plan.games), PATIENCE_S)
        timeline = [_run_round(cluster, plan, number) for number in range(len(plan.rounds))]
        problems = _let_matches_end(cluster)
        players.close()
        problems += players.failures
        problems += [
            f"{member.service} ended by itself"
            for member in cluster.members
            if member.process.poll() is not None
        ]
        evidence = (Stored.read(cluster.database_url), players.taps, cluster.gateway_kills)
    findings = Checker(*evidence, cluster.gateways[0]).check()
    findings.problems += problems
    return Result(findings, *evidence, cluster.gateways[0], timeline, cluster.promotions)


def _realm_settings(plan):
    clock_s, turns = plan.clock_s, plan.turns
    return {
        "hanze": {"turn_seconds": clock_s, "private_messages": True},
        "hexchess": {"turn_seconds": clock_s, "move_limit": 3 * turns},
        "okey": {"turn_seconds": clock_s, "move_limit": 2 * turns},
        "catan": {"answer_seconds": clock_s, "max_turns": 2 * turns},
        "roborally": {
            "programming_seconds": clock_s,
            "choice_seconds": clock_s,
            "max_turns": turns,
        },
    }


def _running_games(cluster):
    client = cluster.redis.client
    keys = client.keys("parlour:game:*:matches")
    return {int(match) & 63 for key in keys for match in client.hkeys(key)}


def _run_round(cluster, plan, number):
    names, started_at = plan.rounds[number], time.monotonic()
    with ThreadPoolExecutor(len(names)) as pool:
        futures = [
            pool.submit(FAULTS[name], cluster, random.Random(f"{plan.seed}/{number}/{name}"))
            for name in names
        ]
    for future in futures:
        future.result()
    ended_at = time.monotonic()
    time.sleep(_PAUSE_S)
    return names, started_at, ended_at


def _let_matches_end(cluster):
    """Wait for the running matches to end, and return a list of problems.

    Redis's memory is made full, so that no new match starts.
    """
    cluster.redis.client.config_set("maxmemory", 1)
    busy_at = started_at = time.monotonic()
    # The lobby needs this time to notice, and Okey needs it to send its last lines.
    while time.monotonic() < busy_at + 2:
        time.sleep(0.1)
        if not cluster.is_idle():
            busy_at = time.monotonic()
        if busy_at > started_at + PATIENCE_S:
            return ["a match never ended, or its result was never stored"]
    return []
