import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_service.storage.standings import rate_duel, rate_table

skills = st.tuples(st.floats(-100, 150), st.floats(0.05, 9))


@given(skills, skills, st.sampled_from([[1, 2], [2, 1], [1, 1]]))
def test_the_closed_form_for_two_players_agrees_with_openskill(one, other, ranks):
    expected = rate_table([one, other], ranks)
    assert rate_duel([one, other], ranks) == [pytest.approx(skill, abs=1e-9) for skill in expected]


def test_a_table_is_rated_by_rank_and_a_lone_player_not_at_all():
    third, first, second = (mu for mu, _ in rate_table([(25, 8)] * 3, [3, 1, 2]))
    assert first > second > third
    assert rate_table([(25, 8)], [1]) == [(25, 8)]
