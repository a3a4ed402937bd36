"""Tests RoboRally with random boards, programs, time-outs, leavers and input lines."""

import json
import random

from hypothesis import given, settings
from hypothesis import strategies as st

from games.messages import Message, Refusal
from games.roborally import RULES
from games.roborally.cards import KIND_OF
from games.roborally.drawing import describe
from games.roborally.notation import read_row, wire_row
from games.roborally.scenario import BadScenario, read_scenario
from gateway.protocols.roborally.parsing import parse, redact
from shared._storage.packing import encode
from shared.realms.roborally.commands import COMMANDS
from tests.roborally.races import NAMES, Table, course

FLOORS = ["_"] * 4 + ["R", "U", "WA", "DW", "RW", "RA", "Gl", "Gr", "Gt", "CR24", "F135"]
FLOORS += ["Cn", "Ce", "Cs", "Cw", "Cne", "Esw", "Ee", "Ewn", "En", "CUs", "DCenw"]
EDGES = ["_"] * 20 + ["W", "W", "S", "L", "(W L L)", "PU135", "(W PU24)"]
MAX_TURNS = 12
# A client that leaves its type out sends its password in the place of `clientType`.
PRIVATE = {"password", "clientType", "text", "to", "reason", "rngSeed"}


def random_scenario(chance):
    width, height = chance.randint(2, 7), chance.randint(2, 7)
    size = width * height
    centres = [chance.sample(FLOORS, chance.choice([1, 1, 1, 2])) for _ in range(size)]
    for code, most in (("SP", 8), ("CP", 3)):
        for number, at in enumerate(chance.sample(range(size), chance.randint(1, min(most, size)))):
            centres[at].append(f"{code}{number + 1}")
    for centre in centres:
        if "P" not in "".join(centre) and chance.random() < 0.1:
            centre.append("P")
    tiles = [f"({' '.join(c)})[{' '.join(chance.choices(EDGES, k=4))}]" for c in centres]
    return course(*(" ".join(tiles[at : at + width]) for at in range(0, size, width)))


@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_a_race_keeps_its_84_cards_and_its_robots_apart_and_ends(seed):
    chance = random.Random(seed)
    scenario = random_scenario(chance)
    table = Table(scenario, seed=seed, max_turns=MAX_TURNS)
    for _ in range(MAX_TURNS * 5 * len(NAMES)):
        question, luck = chance.choice(table.waiting()), chance.random()
        if luck < 0.01:
            table.leave(question.seat)
        elif luck < 0.1:
            table.time_out()
        else:
            table.answer(question.seat, *chance.choices(range(-1, 10), k=chance.randint(0, 7)))

        race = table.race
        held = [*table.of_robots("registers"), *(question.cards for question in race.questions)]
        cards = [card for pile in (race.deck.draw_pile, race.deck.discards, *held) for card in pile]
        assert sorted(cards) == sorted(KIND_OF)
        for frame in (*race.poses, [(at,) for at in table.of_robots("position")]):
            taken = [at for at, *_ in frame if at]
            assert len(taken) == len(set(taken)) and all(map(scenario.board.is_safe_floor, taken))
        if table.outcome:
            break
    assert len(table.outcome.placings) == scenario.max_players
    assert json.dumps(RULES.view(table.race, reveal=True))


@given(st.integers(0, 2**32))
def test_a_board_reads_back_from_the_wire_and_can_be_drawn(seed):
    scenario = random_scenario(random.Random(seed))
    assert tuple(wire_row(read_row(row, from_wire=True)) for row in scenario.rows) == scenario.rows
    assert "CP1" in "".join(describe(scenario))


@given(st.lists(st.sampled_from([*FLOORS, *EDGES, *"[]()\n\n  |ä9", "SP1 CP1 ", "Max. Players:"])))
def test_any_course_is_read_or_refused_with_a_line(pieces):
    try:
        assert read_scenario("Name: x\nCourse:\n" + "".join(pieces)).board.starts
    except BadScenario as fault:
        assert str(fault).startswith("line ")


@given(st.sampled_from([*COMMANDS, ""]), st.lists(st.text() | st.integers().map(str), max_size=6))
def test_any_line_is_refused_or_becomes_a_message_that_can_be_stored(command, parameters):
    line, passwords = "|".join([command, *parameters]), {"INTRODUCE": "door"}
    assert redact(line) == line or redact(line).endswith("***")
    try:
        message = parse(line, passwords)
    except Refusal as refusal:
        assert refusal.event.reason
    else:
        assert isinstance(message, Message) and encode(message)


@given(st.lists(st.text(st.characters(exclude_characters="|")), min_size=7, max_size=7))
def test_a_redacted_line_shows_the_public_fields_and_no_other(noise):
    marks = [f"xq{index}zx" for index in range(len(noise))]
    fields = [f"{mark}{text}{mark}" for mark, text in zip(marks, noise, strict=True)]
    for command, signature in COMMANDS.items():
        names = signature.required + signature.optional
        public = next((at for at, name in enumerate(names) if name in PRIVATE), len(names))
        for count in range(1, len(fields) + 1):
            line = "|".join([command, *fields[:count]])
            shown = redact(line)
            assert not any(mark in shown for mark in marks[public:]), line
            if count <= public:
                assert shown == line
            elif count <= len(names):
                assert shown == " | ".join([command, *fields[:public], "***"])
    assert redact("|".join(fields)) == "***"  # A line without a command may be a bare password.
