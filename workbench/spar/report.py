"""This module writes the results of `parlour spar` as a table and as JSON.

That command plays practice matches between programs. A `Tally` holds the totals of one program.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict

from workbench.spar.tally import Tally

_COLUMN_HEADINGS = (
    *("Program", "Won", "Drawn", "Lost", "Score", "95% interval"),
    *("Move", "Slowest", "Crashes", "Time-outs", "Illegal"),
)


def _crashes(tally: Tally) -> int:
    return tally.counts["crash"] + tally.counts["absent"]


def as_json(game: str, seed: int, tallies: Sequence[Tally]) -> str:
    programs = [
        {
            "name": tally.name,
            "wins": tally.wins,
            "draws": tally.draws,
            "losses": tally.losses,
            "matches": tally.matches,
            "score": round(tally.score, 4),
            "interval": [round(bound, 4) for bound in tally.interval],
            "moves": tally.moves,
            "mean_move_seconds": round(tally.mean_s, 4),
            "max_move_seconds": round(tally.slowest_s, 4),
            "crashes": _crashes(tally),
            "time_outs": tally.counts["time_out"],
            "illegal_moves": tally.counts["illegal_move"],
            "incidents": [asdict(incident) for incident in tally.incidents],
        }
        for tally in tallies
    ]
    return json.dumps({"game": game, "seed": seed, "programs": programs}, indent=2)


def as_text(seed: int, tallies: Sequence[Tally]) -> str:
    ranked = sorted(tallies, key=lambda tally: -tally.score)
    rows = [_COLUMN_HEADINGS, *map(_row, ranked)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
        for name, *rest in rows
    ]
    lines = [line for tally in ranked for line in _incidents(tally)]
    return "\n".join([*lines, *table, "", f"--seed {seed} repeats these deals."])


def _row(tally: Tally) -> tuple[str, ...]:
    low, high = tally.interval
    record = (tally.wins, tally.draws, tally.losses)
    faults = (_crashes(tally), tally.counts["time_out"], tally.counts["illegal_move"])
    score = (f"{tally.score:.1%}", f"{low:.0%} to {high:.0%}")
    times = (f"{tally.mean_s:.3f} s", f"{tally.slowest_s:.3f} s")
    return (tally.name, *map(str, record), *score, *times, *map(str, faults))


def _incidents(tally: Tally) -> list[str]:
    """Return the lines that list a program's faults. Equal faults share one line."""
    matches: dict[str, list[int]] = {}
    stderr: dict[str, Sequence[str]] = {}
    for incident in tally.incidents:
        matches.setdefault(incident.detail, []).append(incident.match)
        stderr.setdefault(incident.detail, incident.stderr)
    lines = []
    for detail, numbers in matches.items():
        listed = ", ".join(map(str, dict.fromkeys(numbers)))
        lines.append(f"{tally.name}, match{'es' * (len(set(numbers)) > 1)} {listed}: {detail}")
        lines += [f"    {line}" for line in stderr[detail]]
    return [*lines, ""] if lines else []
