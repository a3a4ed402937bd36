"""This script measures the CPU time for pairing each round of a Swiss tournament.

Usage: python -m benchmarks.swiss [PLAYERS]
"""

import random
import sys
from time import process_time

from lobby_service.tournaments.swiss import History, pair_round

_ROUNDS = 12


def main(players: int) -> None:
    chance, points = random.Random(1), dict.fromkeys(range(players), 0)
    earlier: list[list[int]] = []
    for number in range(1, _ROUNDS + 1):
        started = process_time()
        groups = pair_round(points, History.of(earlier, played=earlier))
        print(f"Round {number}: {process_time() - started:.2f} s")
        for first, *others in groups:
            result = chance.choice((1, 0, -1)) if others else 1
            points[first] += result
            for other in others:
                points[other] -= result
        earlier += groups


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 256)
