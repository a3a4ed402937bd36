"""This program searches for moves in the two-player games of the Hanze protocol.

It reads a position per line, and prints a cell per line. It ends when its input is closed. So it
ends with the process that started it, even if that process is killed.
"""

import contextlib
import json
import random
import sys

from bots.hanze.search import best_move
from games.duel import DuelRules
from games.registry import GAMES


def main() -> None:
    with contextlib.suppress(BrokenPipeError):
        print(flush=True)  # An empty line says that this process is ready.
        for line in sys.stdin:
            game, mine, theirs, seed, seconds = json.loads(line)
            rules = GAMES[game]
            assert isinstance(rules, DuelRules)
            print(best_move(rules, mine, theirs, random.Random(seed), seconds), flush=True)


if __name__ == "__main__":
    main()
