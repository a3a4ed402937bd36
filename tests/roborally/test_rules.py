"""Tests RoboRally's rules by example.

D1 to D11 are defects of the original server that we do not copy.
"""

import json

import pytest

from games.messages import Refusal
from games.roborally import RULES
from games.roborally.cards import Deck
from games.roborally.messages import CHOICES, Answer
from games.roborally.spawning import spawn_tiles
from tests.roborally.races import Table, course

YARD = course("_ _ _ _ CP1", "_ _ _ _ _", "SP1 _ SP2 _ SP3")
PEN = course("SP1[W W W W] SP2[W W W W] CP1")
TILE_AND_FACING = {"SPAWN_TILE": 5000, "SPAWN_DIRECTION": 4000}


def on(*rows):
    return Table(course(*rows))


def programming(scenario=YARD, **options):
    table = Table(scenario, **options)
    table.answer_all(0)
    return table


def test_seed_42_deals_what_the_original_deals():
    deck = Deck.seeded(42)
    assert [deck.draw() for _ in range(9)] == [510, 550, 110, 750, 530, 720, 700, 100, 570]


@pytest.mark.parametrize(
    ("row", "moves", "columns"),
    [
        ("SP1 _ _ _ CP1", ["EAST MOVE_3"], [3]),
        ("SP1 _[_ W _ _] _ _ CP1", ["EAST MOVE_3"], [1]),
        ("(SP1 WA) _ _ _ CP1", ["EAST MOVE_3"], [2]),
        ("SP1 P _ _ CP1", ["EAST MOVE_3"], [None]),
        ("SP1 _ CP1", ["EAST BACK"], [None]),
        ("SP1 SP2 _ _ CP1", ["EAST MOVE_2", "NORTH"], [2, 3]),
        ("SP1 SP2 SP3 _ CP1", ["EAST MOVE_1", "NORTH", "NORTH"], [0, 1, 2]),
        ("_ SP2 SP1 _ CP1", ["EAST BACK", "NORTH"], [2, 1]),
        ("(SP1 Ee) Ee Ee _ CP1", ["NORTH"], [2]),
        ("(SP1 Ce) Ce Ce _ CP1", ["NORTH"], [1]),
        ("(SP1 CUe) _ CP1", ["NORTH"], [1]),
        ("(SP1 Ce) _ (SP2 Cw) CP1", ["NORTH", "NORTH"], [0, 2]),
        ("(SP1 Ce) (SP2 Cw) CP1", ["NORTH", "NORTH"], [0, 1]),
        ("SP1[_ _ _ PU1] _ SP2[_ _ _ PU2] _ CP1", ["NORTH", "NORTH"], [1, 2]),
        ("(SP1 CR1) (SP2 CR2) CP1", ["NORTH", "NORTH"], [None, 1]),
    ],
)
def test_robots_end_a_phase_where_cards_and_floor_take_them(row, moves, columns):
    table = on(row)
    table.phase(*moves)
    assert [at and at[0] for at in table.of_robots("position")] == columns


@pytest.mark.parametrize(
    ("row", "moves", "health"),
    [
        ("SP1[_ _ _ (L L)] SP2 CP1", ["NORTH", "NORTH"], [8, 10]),
        ("_[_ W _ L] SP1 CP1", ["NORTH"], [10]),
        ("SP1 _ SP2 SP3 CP1", ["NORTH ROTATE_RIGHT", "WEST", "WEST"], [10, 9, 10]),
        ("SP1[_ S _ _] _[_ _ _ S] CP1", ["EAST MOVE_3"], [8]),
        ("(SP1 F1) (SP2 F2) (SP3 DW) (SP4 RW) (SP5 RA) CP1", ["NORTH"] * 5, [9, 10, 9, 9, 10]),
    ],
)
def test_lasers_spikes_and_floors_do_their_damage(row, moves, health):
    table = on(row)
    table.phase(*moves)
    assert table.of_robots("health") == health


def test_gears_and_bends_turn_a_robot():
    table = on("(SP1 Gl) (SP2 Gt) (SP3 Ce) Csw", "CP1 _ _ _")
    assert table.phase("NORTH", "NORTH", "NORTH") == [
        "ROTATE_RIGHT | Cy",
        "ROBOT_MOVED | Cy | EAST",
        "ROTATE_LEFT | Ada",
        "TURN_AROUND | Bo",
    ]
    assert table.of_robots("facing") == ["WEST", "SOUTH", "EAST"]


def test_checkpoints_count_in_order_and_arrival_beats_destruction():
    table = on("SP1 CP2 CP1 _", "SP2 _ _ _")
    table.phase("EAST MOVE_3", "NORTH")
    assert (table.race.robots[0].checkpoints, table.race.robots[0].archive) == (1, (2, 0))
    table = on("SP1 CP1 P")
    table.race.robots[0].lives = 0
    table.phase("EAST MOVE_3")
    assert table.of_robots("standing") == ["arrived"]


def test_d1_a_wall_on_the_target_tile_blocks_even_while_a_robot_stands_there():
    table = on("SP1 SP2[_ _ _ S] _ CP1")
    table.phase("EAST MOVE_1", "NORTH")
    assert table.of_robots("position") == [(0, 0), (1, 0)]
    assert table.of_robots("health") == [9, 10]


def test_d2_all_robots_carried_off_the_board_fall():
    table = on("(SP1 Cn) (SP2 Cn) CP1 (SP3 Ce)")
    table.phase("NORTH", "NORTH", "NORTH")
    assert table.of_robots("position") == [None] * 3


def test_d3_a_queue_on_a_belt_moves_but_a_crowd_and_a_ring_stay():
    queue = on("(SP1 Ce) (SP2 Ce) (SP3 Ce) _ CP1")
    crowd = on("(SP1 Ce) _ (SP2 Cw)", "CP1 (SP3 Cn) _")
    ring = on("(SP1 Ce) (SP2 Cs) CP1", "(SP3 Cn) (SP4 Cw) _")
    for table, shift in ((queue, 1), (crowd, 0), (ring, 0)):
        before = table.of_robots("position")
        table.phase(*["NORTH"] * len(before))
        assert table.of_robots("position") == [(x + shift, y) for x, y in before]


def respawning():
    table = Table(YARD, ["Ada", "Bo"], timeouts_ms=dict.fromkeys(CHOICES, 7000) | TILE_AND_FACING)
    table.answer(0, 0)
    ada, bo = table.race.robots
    ada.position, ada.health, ada.archive = None, 0, bo.position
    table.answer(1, 0)
    return table


def test_d4_the_batch_after_a_respawn_gets_its_full_time_and_no_false_timeout():
    table = respawning()
    table.answer(0, 0)
    table.answer(0, 0)
    assert [question.choice for question in table.waiting()] == ["PROGRAMMING"] * 2
    assert table.clock_s == 7
    assert not [line for line in table.heard[1] if line.startswith("TIMEOUT")]
    assert (table.race.robots[0].lives, len(table.waiting()[0].options)) == (2, 7)


def test_d5_everyone_hears_each_chosen_once():
    table = respawning()
    assert table.heard[0][-1] == "CHOOSE | SPAWN_TILE | 1 | (2, 1) | (3, 2) | (1, 2)"
    table.race.robots[1].health = 1
    lines = [table.answer(0, 1), table.answer(0, 0), table.answer(0, 0, 1, 2, 3, 4)]
    for seat in (0, 1):
        chosen = [line for news in lines for line in news[seat] if line.startswith("CHOSEN")]
        assert [line.split(" | ")[1:3] for line in chosen] == [
            ["Ada", "SPAWN_TILE"],
            ["Ada", "SPAWN_DIRECTION"],
            ["Bo", "PROGRAMMING"],
            ["Ada", "PROGRAMMING"],
        ]
    assert "CHOOSE | PROGRAMMING | 0 | " in table.heard[1]


def test_d6_each_spawn_timeout_governs_the_choice_that_it_is_named_after():
    table = respawning()
    assert (table.waiting()[0].choice, table.clock_s) == ("SPAWN_TILE", 5)
    table.time_out()
    assert (table.waiting()[0].choice, table.clock_s) == ("SPAWN_DIRECTION", 4)


def test_d7_surplus_picks_are_dropped_and_their_cards_discarded():
    table = programming(names=["Ada"], rng_seed=42)
    (news,) = table.answer(0, 0, 0, 99, -1, 1, 2, 3, 4, 5, 6)
    assert news[0].endswith("(750, MOVE_2) | (530, MOVE_1)") and news[0].count("(") == 5
    assert table.race.deck.discards == [720, 700, 100, 570]


def test_d8_a_leavers_robot_goes_and_the_others_play_on():
    table = programming()
    hand = table.waiting()[1].options
    table.answer(0, 0)
    table.answer(2, 0)
    ada, bo, _ = table.leave(1)

    assert [line.split(" | ")[0] for line in bo[:2]] == ["CHOSEN", "PLAYER_LEFT"]
    assert ada[0] == "PLAYER_LEFT | Bo" and not any("Bo" in line for line in ada[1:])
    assert table.race.robots[1].position is None and set(hand) <= set(table.race.deck.discards)
    assert [question.choice for question in table.waiting()] == ["ANNOUNCE_POWER_DOWN"] * 2


def test_d11_an_enclosed_robot_may_face_any_way():
    table = on("_ SP2 CP1", "SP3 SP1 SP4", "_ SP5 _")
    assert "CHOOSE | SPAWN_DIRECTION | 1 | NORTH | EAST | SOUTH | WEST" in table.heard[0]
    board = table.race.scenario.board
    assert spawn_tiles(board, set(board.tiles) - {(1, 1)}, (0, 0)) == [(1, 1)]


def test_damage_locks_the_last_registers_and_powering_down_heals():
    table = programming(PEN)
    table.answer_all(0, 1, 2, 3, 4)
    program = table.race.robots[0].registers
    table.race.robots[0].health = 4
    table.answer_all(1)
    assert (table.waiting()[0].picks, len(table.waiting()[0].options)) == (3, 3)
    table.answer_all()
    assert table.race.robots[0].registers[3:] == program[3:]

    table.answer(0, 0)
    table.answer(1, 1)
    assert [question.seat for question in table.waiting()] == [1]
    assert (table.race.robots[0].powered_down, table.race.robots[0].health) == (True, 10)


def test_a_final_death_at_the_end_of_a_turn_is_announced_in_the_next():
    table = programming(course("(SP1 RA)[W W W W] CP1"))
    table.answer_all()
    table.race.robots[0].health, table.race.robots[0].lives = 1, 0
    assert "CHOOSE | PROGRAMMING | 0 | " in table.answer(0, 1)[0]
    assert table.answer(0, 1)[0][2:4] == ["NEW_PHASE | 1", "PLAYER_DESTROYED | Ada"]
    assert table.outcome.placings[0].verdict is None, "a race against nobody does not count"


def test_a_wrong_answer_is_refused_and_changes_nothing():
    table = programming()
    for choice, code in (("dance", "unknown_choice"), ("spawn_tile", "not_waiting")):
        with pytest.raises(Refusal) as refusal:
            table.cause(0, Answer(choice, (0,)))
        assert refusal.value.event.code.startswith(code)
    assert len(table.waiting()) == 3


def test_a_race_ends_after_its_silent_turns_which_one_answer_starts_again():
    table = programming(PEN, max_silent_turns=2)
    while table.race.turn < 2:
        table.time_out()
    table.answer_all()
    while not table.outcome:
        table.time_out()
    assert (table.outcome.reason, table.race.turn) == ("silence", 4)
    assert [placing.verdict for placing in table.outcome.placings] == ["draw", "draw"]


def test_arrivals_rank_first_then_checkpoints_then_staying_power_and_leavers_last():
    table = programming(course("SP1 SP2 SP3 SP4 SP5 SP6 CP1 CP2"), max_turns=1)
    race = table.race
    race.questions = race.questions[5:]
    race.finishers = [0, 1, 2, 3, 4]
    for robot, checkpoints in zip(race.robots, (0, 1, 0, 2, 2), strict=False):
        robot.position, robot.checkpoints = None, checkpoints
        robot.standing = "arrived" if checkpoints == 2 else "eliminated"
    table.leave(3)
    news = table.leave(5)

    assert news[1][-3:] == [
        "GAME_OVER | Ed | Bo | Cy | Ada",
        "PLAYER_LEFT | Ada",
        "PLAYER_LEFT | Bo",
    ]
    assert [placing.rank for placing in table.outcome.placings] == [5, 3, 4, 1, 2, 6]


def test_a_race_that_everyone_has_left_counts_for_nobody():
    table = programming(PEN)
    table.leave(0)
    table.leave(1)
    assert table.outcome.reason == "abandoned"
    assert [placing.verdict for placing in table.outcome.placings] == [None, None]


def test_the_view_hides_hands_and_programs_until_all_have_programmed():
    table = programming(rng_seed=42)
    table.answer(0, 0, 1, 2, 3, 4)
    view = RULES.view(table.race)
    assert "priority" not in json.dumps(view) and view["waiting_for"] == [1, 2]
    assert len(RULES.view(table.race, reveal=True)["robots"][1]["hand"]) == 9
    assert {"x": 4, "y": 0, "elements": [{"type": "checkpoint", "number": 1}]} in (
        view["board"]["tiles"]
    )
    table.answer_all()
    assert RULES.view(table.race)["robots"][0]["registers"][0] == {
        "priority": 510,
        "kind": "MOVE_1",
    }


def test_the_legal_actions_are_the_orders_of_the_open_choice():
    table = programming()
    table.answer(1, 0)
    assert [len(RULES.legal_actions(table.race, seat)) for seat in (0, 1)] == [9 * 8 * 7 * 6 * 5, 0]
