"""A process that searches: a question on each line of its input, a cell on each of its output.

It ends with its input, and so with the process that started it, however that ends.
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
        print(flush=True)  # it is ready
        for line in sys.stdin:
            game, mine, theirs, seed, seconds = json.loads(line)
            rules = GAMES[game]
            assert isinstance(rules, DuelRules)
            print(best_move(rules, mine, theirs, random.Random(seed), seconds), flush=True)


if __name__ == "__main__":
    main()
