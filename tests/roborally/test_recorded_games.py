"""Plays the original server's games again on our rules, from their seats, seeds and answers."""

import pytest

from games.roborally import execution
from games.roborally.messages import Answer
from tests.roborally.races import Table
from tests.roborally.recordings import RecordedGame, by_phase, comparable
from tests.support import transcripts


def reload_robots(race, names, recorded_phase):
    statuses = [line.split(" | ") for line in recorded_phase if line.startswith("ROBOT_STATUS")]
    for _, name, lives, health, _, _, checkpoints, archive, at, facing, *_ in reversed(statuses):
        robot = race.robots[names.index(name)]
        robot.lives, robot.health, robot.checkpoints = int(lives), int(health), int(checkpoints)
        robot.archive, robot.position, robot.facing = position(archive), position(at), facing
        robot.standing = "racing"
    race.finishers = [seat for seat in race.finishers if race.robots[seat].standing != "racing"]


def position(text):
    return None if "null" in text else tuple(map(int, text.strip("()").split(",")))


@pytest.mark.parametrize("name", transcripts.names("roborally", "game-*"))
def test_every_player_hears_what_the_original_said(name, monkeypatch):
    game = RecordedGame(name)
    run_phase, as_recorded = execution.run_phase, by_phase(game.heard("Ada"))

    def run_phase_as_the_original(race, phase, step):
        run_phase(race, phase, step)
        if (race.turn, phase) in game.defects:
            reload_robots(race, game.seats, as_recorded[race.turn, phase])

    monkeypatch.setattr(execution, "run_phase", run_phase_as_the_original)
    table = Table(game.scenario, game.seats, game=game.name, rng_seed=game.rng_seed)
    answers = [game.answers(player) for player in game.seats]
    while not table.outcome and answers[seat := table.waiting()[0].seat]:
        _, choice, indices = answers[seat].pop(0).split(" | ")
        if choice != table.waiting()[0].choice:
            break  # The comparison below shows where the two games began to differ.
        table.cause(seat, Answer(choice, tuple(map(int, indices.split(",")))))

    for player, heard in zip(game.seats, table.heard, strict=True):
        ours, theirs = by_phase(heard), by_phase(game.heard(player))
        for phase in (phase for phase in theirs if phase not in game.defects):
            assert comparable(ours[phase], player) == comparable(theirs[phase], player), phase
        assert ours.keys() == theirs.keys()
    assert table.outcome.reason == "played_out"
    assert not any(answers)
