"""These tests check the rules of the Connect Four example."""

from itertools import product

from connect_four import ConnectFour, has_four

from parlour.plugin import check_rules


def test_it_keeps_the_contract():
    check_rules(ConnectFour())


def test_four_cells_at_even_steps_win_only_if_they_do_not_wrap_round_an_edge():
    wins = 0
    for start, step in product(range(42), (1, 6, 7, 8)):
        cells = range(start, start + 4 * step, step)
        if cells[-1] < 42:
            is_line = abs(cells[-1] % 7 - start % 7) == (0 if step == 7 else 3)
            is_line &= abs(cells[-1] // 7 - start // 7) == (0 if step == 1 else 3)
            assert has_four(sum(1 << cell for cell in cells)) == is_line
            wins += is_line
    assert wins == 69
