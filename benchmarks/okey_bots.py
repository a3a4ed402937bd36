"""This script measures how often a game between four Okey bots ends in a win.

Usage: python -m benchmarks.okey_bots [GAMES]
"""

import sys
from collections import Counter
from statistics import median

from bots.okey.tactics import choose_discard, wants
from games.chance import Chance
from games.okey.position import SEATS, OkeyOptions, opening
from games.okey.tiles import Tile, wins


def winning_round(seed: int) -> int | None:
    """Play one game with a bot in every seat, and return the round in which it is won.

    Return None if the main stack runs out.
    """
    state = opening(OkeyOptions(), Chance(seed))
    gone: list[Counter[Tile]] = [Counter() for _ in range(SEATS)]
    while True:
        seat = state.to_move
        tile, rack = choose_discard(state.hand(seat), gone[seat])
        if wins(rack):
            return state.round
        state.discard(tile)
        seat = state.to_move
        takes = wants(state.hand(seat), tile, gone[seat])
        if not takes and not state.main:
            return None
        state.draw("exchange" if takes else "main")
        for other in range(SEATS):
            gone[other][tile] += not (takes and other == seat)


if __name__ == "__main__":
    games = int(sys.argv[1]) if sys.argv[1:] else 200
    rounds = [round_ for round_ in map(winning_round, range(games)) if round_]
    print(f"{len(rounds)} of {games} games won, in round {median(rounds or [0]):g} at the median")
