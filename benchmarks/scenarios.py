"""This module lists the benchmarks by name. `parlour bench` shows their docstrings as help."""

from collections.abc import Callable, Coroutine

from benchmarks import backups, crowds, history, moves, other_games, replicas, spectators
from benchmarks.measuring import Plan, Report

SCENARIOS: dict[str, Callable[[Plan], Coroutine[None, None, list[Report]]]] = {
    "moves": moves.moves,
    "many-matches": moves.many_matches,
    "other-games": other_games.other_games,
    "workers": moves.workers,
    "replicas": replicas.replicas,
    "spectators": spectators.spectators,
    "crowd": crowds.crowd,
    "logins": crowds.logins,
    "idle": crowds.idle,
    "history": history.history,
    "backups": backups.backups,
}
