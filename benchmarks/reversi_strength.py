"""This script plays the strong Reversi bot against OpenSpiel's Monte Carlo tree search.

Parlour does not install OpenSpiel; see docs/levels.md.

Usage: python -m benchmarks.reversi_strength [MATCHES] [FIRST_SEED]
"""

import random
import sys
from importlib import import_module
from statistics import mean
from time import process_time

from bots.hanze.search import best_move
from games.mirror import Mirror
from games.reversi import RULES

_SIMULATIONS = 1000
# This value, the single random rollout and the solver follow OpenSpiel's own example.
_EXPLORATION = 2
_PASS = 64


def match(seed: int, cpu_s: list[float]) -> float:
    """Play one match, and return our bot's score: 1, 0.5 or 0.

    Our bot moves first if the seed is even. The CPU time of each of its moves is added to `cpu_s`.
    """
    spiel = import_module("pyspiel")
    game = spiel.load_game("othello")
    rollouts = spiel.RandomRolloutEvaluator(1, seed)
    rival = spiel.MCTSBot(game, rollouts, _EXPLORATION, _SIMULATIONS, 1000, True, seed, False)
    state, mirror, chance = game.new_initial_state(), Mirror(RULES), random.Random(seed)
    while not state.is_terminal():
        if state.legal_actions() == [_PASS]:
            state.apply_action(_PASS)
            continue
        if state.current_player() == seed % 2:
            began = process_time()
            cell = best_move(RULES, *mirror.sides(), chance)
            cpu_s.append(process_time() - began)
        else:
            cell = rival.step(state)
        state.apply_action(cell)
        mirror.play(cell)
    return float(state.returns()[seed % 2] + 1) / 2


def main(matches: int = 100, first_seed: int = 0) -> None:
    scores: list[float] = []
    cpu_s: list[float] = []
    for seed in range(first_seed, first_seed + matches):
        scores.append(match(seed, cpu_s))
        print(
            f"{scores.count(1)} won, {scores.count(0.5)} drawn, {scores.count(0)} lost: "
            f"{mean(scores):.1%}. CPU per move: mean {mean(cpu_s):.3f} s, most {max(cpu_s):.3f} s",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
