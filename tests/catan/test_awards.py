import pytest

from games.catan import actions as do
from games.catan import events
from games.catan.awards import longest_trail
from tests.catan.position import Position

ROUND_J = ["EJ", "FJ", "JK", "JO", "JN", "IJ"]
ROUND_K = ["FK", "GK", "KL", "KP", "KO"]  # The road JK closes this ring.
NORTH = ["eA", "aA", "bA", "bB", "cB", "cC", "dC", "Cf"]
SOUTH = ["mQ", "Qo", "Qp", "Rp", "Rq", "Sq", "Sr", "Sn"]
WEST = ["eD", "gD", "gH", "iH", "Hk", "kM"]


@pytest.mark.parametrize(
    ("roads", "blocked", "length"),
    [
        pytest.param([], [], 0, id="no road"),
        pytest.param(NORTH[:3] + SOUTH[:4], [], 4, id="two pieces"),
        pytest.param(ROUND_J, [], 6, id="a loop"),
        pytest.param([*ROUND_J, "EF"], [], 7, id="a loop with a tail"),
        pytest.param([*ROUND_J, "EF", "NO"], [], 7, id="a loop with two tails"),
        pytest.param(ROUND_J + ROUND_K, [], 11, id="two loops"),
        pytest.param(ROUND_J, ["EFJ"], 6, id="a loop through a rival"),
        pytest.param(ROUND_J, ["EFJ", "JNO"], 3, id="a loop through two"),
        pytest.param([*NORTH[:5], "AB"], [], 5, id="a fork"),
        pytest.param([*NORTH[:5], "AB", "BE", "BF"], [], 6, id="a fork with a longer branch"),
        pytest.param(NORTH, ["bAB"], 5, id="a break"),
        pytest.param(NORTH[:3], ["bAB"], 3, id="a rival at the end"),
    ],
)
def test_a_road_is_as_long_as_its_longest_trail(roads, blocked, length):
    assert longest_trail(roads, blocked) == length


def extend(game, edge):
    game.give(1, lumber=1, brick=1)
    game.do(1, do.Build("road", edge))
    return game.heard(3, events.Awarded)


def test_the_fifth_road_takes_the_award():
    game = Position()
    game[1].roads = SOUTH[:3]
    assert extend(game, SOUTH[3]) == []
    assert extend(game, SOUTH[4]) == [events.Awarded("longest_road", 1)]
    assert game[1].points == 2


def test_the_holder_keeps_the_longest_road_in_a_tie():
    game = Position()
    game[1].roads, game[2].roads, game[2].has_longest_road = SOUTH[:4], NORTH[:5], True
    assert extend(game, SOUTH[4]) == []
    extend(game, SOUTH[5])
    assert game.last_events() == "Paid1 Built1 Awarded1 Shown2 Shown1 Accepted"
    assert (game[1].points, game[2].points) == (2, 0)


@pytest.mark.parametrize(
    ("held", "first", "third", "events"),
    [
        pytest.param(7, 0, 0, "AwardedNone Shown2 ", id="no successor"),
        pytest.param(7, 0, 5, "Awarded3 Shown2 Shown3 ", id="a sole leader"),
        pytest.param(7, 5, 5, "AwardedNone Shown2 ", id="two who tie"),
        pytest.param(8, 0, 5, "", id="the holder still ties"),
        pytest.param(8, 6, 6, "AwardedNone Shown2 ", id="two who tie above the holder"),
    ],
)
def test_a_settlement_breaks_the_longest_road(held, first, third, events):
    game = Position()
    game[2].roads, game[2].has_longest_road = NORTH[:held], True
    game[1].roads, game[3].roads = ["AB", *SOUTH[:first]], WEST[:third]
    game.give(1, lumber=1, brick=1, wool=1, grain=1)
    game.do(1, do.Build("settlement", "bAB"))
    assert game.last_events() == f"Paid1 Built1 {events}Shown1 Accepted"
    assert game[2].points == (0 if events else 2)


@pytest.mark.parametrize(("mine", "theirs", "holder"), [(1, 0, 0), (2, 0, 1), (2, 3, 2), (3, 3, 1)])
def test_the_largest_army_has_three_knights_and_moves_only_to_more(mine, theirs, holder):
    game = Position("roll")
    game[1].knights, game[1].cards = mine, {"knight": 1}
    game[2].knights, game[2].has_largest_army = theirs, theirs >= 3
    game.do(1, do.PlayKnight("A"))
    assert [game[n].points for n in (1, 2)] == [2 * (n == holder) for n in (1, 2)]
