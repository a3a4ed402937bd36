import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.registry import find_game
from shared.realms import REALMS


@pytest.mark.parametrize("realm", REALMS.values(), ids=REALMS)
@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("ann ", "ann"),
        ("\u00a0ann\t", "ann"),
        ("bob\u200b", "bob"),
        ("\ufeffb\u00adob\u3164", "bob"),
        ("Jose\u0301", "Jos\u00e9"),
        ("Jose\u200b\u0301", "Jos\u00e9"),
        ("\uff42ob", "bob"),
    ],
)
def test_names_that_look_alike_are_one_name(realm, typed, plain):
    assert realm.name_key(typed) == realm.name_key(plain)


@pytest.mark.parametrize("realm", REALMS.values(), ids=REALMS)
def test_case_is_the_realms_affair_and_other_differences_count(realm):
    key = realm.name_key
    assert (key("\u00d6mer") == key("\u00f6mer")) == (realm.name == "hanze")
    assert len({key(name) for name in ("ann b", "annb", "\u00e1nnb", "\u200b", " ", "")}) == 6


@given(st.text(), st.sampled_from(list(REALMS.values())))
def test_a_key_is_its_own_key_and_only_the_empty_name_has_none(name, realm):
    key = realm.name_key(name)
    assert realm.name_key(key) == key
    assert bool(key) == bool(name)


def test_a_game_is_found_by_id_or_title_in_any_case():
    for text in ("tictactoe", "Tic-tac-toe", "TIC-TAC-TOE", " TicTacToe "):
        assert find_game(text).id == "tictactoe"
    assert find_game("tic") is None
