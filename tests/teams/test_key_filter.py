"""The gateway finds keys in any text, and leaves all other text as it is."""

from hypothesis import given
from hypothesis import strategies as st

from gateway._teams.key_filter import KeyFilter
from shared._messages.teams import Team
from shared._teams.directory import TeamDirectory
from shared._teams.keys import KEY_LIKE, hash_key, new_key
from shared.realms.roborally.commands import COMMANDS

KEY = "k3j4h5g6f70"
NAMES = ("team", "spawn", "n", "team_minimax2026")
FILTER = KeyFilter(
    TeamDirectory([Team("team", hash_key(KEY)), *(Team(name, name) for name in NAMES[1:])])
)


@given(st.text(max_size=40), st.sampled_from(' "|,!\n'), st.text(max_size=40), st.booleans())
def test_a_login_loses_its_key_wherever_it_stands(before, end, after, is_upper):
    login = f"team_{KEY}".upper() if is_upper else f"team_{KEY}"
    for replacement in ("", "***"):
        assert KEY not in FILTER.replace_keys(before + login + end + after, replacement).lower()


@given(st.text(st.characters(exclude_characters="_"), max_size=200))
def test_other_text_stays_as_it_is(text):
    assert FILTER.replace_keys(text, "") == text


def test_protocol_words_and_other_names_stay_even_after_a_teams_name():
    for text in (*COMMANDS, "SPAWN_DIRECTION", "bot_a1b2c3d4e5f", "team_minimax2026"):
        assert FILTER.replace_keys(text, "") == text
    assert FILTER.split_login("bot_a1b2c3d4e5f") is None


def test_a_key_is_found_at_either_end_of_a_longer_word():
    assert FILTER.replace_keys(f"Txt cx 0000001a{KEY}", "") == "Txt cx 0000001a"
    assert FILTER.replace_keys(f"it is {KEY}x!", "***") == "it is ***!"


def test_a_flood_of_words_hides_no_key():
    text = "a1b2c3d4e5f " * 1000 + f"team_{KEY}"
    assert KEY not in FILTER.replace_keys(text, "")


def test_every_login_is_kept_secret_until_the_gateway_knows_the_teams():
    assert KeyFilter(None).replace_keys(f"login team_{KEY}", "***") == "login team_***"
    assert KeyFilter(None).split_login(f"team_{KEY}").name == "team"
    assert KeyFilter(None).split_login("team_7") is None


def test_new_keys_are_found_and_may_be_typed_with_confusable_letters():
    assert all(KEY_LIKE.fullmatch(new_key()) for _ in range(500))
    assert hash_key("K3J4H5G6F7O") == hash_key(KEY) != hash_key("k3j4h5g6f71")
