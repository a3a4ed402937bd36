"""Reads the recorded games, and removes what the original server sends in an arbitrary way."""

import json
from itertools import groupby

from shared.realms.roborally.scenarios import load_scenario
from tests.support import transcripts

_LOBBY_TALK = ("PLAYER_DISCONNECTED", "CONNECTION_CLOSED")


class RecordedGame:
    def __init__(self, name):
        folder = transcripts.folder("roborally")
        facts = next(
            g for g in json.loads((folder / "index.json").read_text()) if g["file"] == name
        )
        self.events = transcripts.load("roborally", name)
        self.rng_seed = facts["rng_seed"]
        self.defects = {(defect["turn"], defect["phase"]) for defect in facts["defect_phases"]}
        scenarios = map(load_scenario, folder.glob("*scenarios/*.txt"))
        self.scenario = next(one for one in scenarios if one.name == facts["scenario"])
        self.name = self.heard("Ada")[0].split(" | ")[1]
        self.seats = self.heard("Ada")[1].split(" | ")[1:]

    def lines(self, player, direction):
        return [e["line"] for e in self.events if (e["c"], e["dir"]) == (player, direction)]

    def heard(self, player):
        lines = [line for line in self.lines(player, "<") if not line.startswith(_LOBBY_TALK)]
        return lines[[line.startswith("GAME_STARTED") for line in lines].index(True) :]

    def answers(self, player):
        return [line for line in self.lines(player, ">") if line.startswith("GAME_CHOICE")]


def by_phase(lines):
    """Map each (turn, phase) to its lines. Phase 0 is the programming."""
    parts, turn, phase = {}, 0, 0
    for line in lines:
        if line.startswith("NEW_TURN"):
            turn, phase = turn + 1, 0
        elif line.startswith("NEW_PHASE"):
            phase += 1
        parts.setdefault((turn, phase), []).append(line)
    return parts


def comparable(lines, player):
    """Return the lines of one phase in a form that can be compared.

    The player's own CHOSEN lines are returned separately, repeated ones are dropped, and the
    board's effects are sorted.
    """
    own = sorted({line for line in lines if line.startswith(f"CHOSEN | {player} |")})
    kept = [line for at, line in enumerate(lines) if line not in own and not _repeats(lines, at)]
    result = []
    for is_effect, run in groupby(kept, lambda line: line.startswith("EFFECT")):
        run = list(run)
        cut = _card_effects(run) if is_effect else len(run)
        result += run[:cut] + sorted(run[cut:])
    return own, result


def _repeats(lines, at):
    return lines[at].startswith("CHOSEN") and lines[at] in lines[:at]


def _card_effects(effects):
    """Return how many effects come from cards, before those of the board.

    The damage or fall that ends a card's effects is counted with the board's.
    """
    marks = ("MOVEMENT", "CHECKPOINT_REACHED", "ARCHIVE_REACHED", "PUSH_ROBOT")
    by_card = [at for at, line in enumerate(effects) if any(mark in line for mark in marks)]
    return max(by_card, default=-1) + 1
