import sys
from importlib.metadata import EntryPoint

import pytest
from msgspec.structs import replace

from api_service.storage.games import require_same_numbers
from games import discovery
from games.mirror import Mirror
from games.registry import GAMES
from parlour.checks.plugins import check_plugins
from shared._games.catalogue import facts_of
from shared.errors import SetupError
from tests.support.tournaments import Admin

GAME = """
from games.tictactoe.rules import TicTacToe

class Game(TicTacToe):
    id, title, number = "noughts", "Noughts", 40
"""


@pytest.fixture
def discover(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)

    def with_source(source):
        (tmp_path / "their_game.py").write_text(source)
        point = EntryPoint("theirs", "their_game:Game", discovery.GROUP)
        return discovery.discover([*discovery.installed(), point])

    yield with_source
    sys.modules.pop("their_game", None)


def test_a_plug_in_comes_after_the_built_in_games(discover):
    games, faults = discover(GAME)
    assert (list(games), faults) == ([*GAMES, "noughts"], [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("    number = 2", "the number 2 is taken by Reversi in games.reversi.rules"),
        ("    id = 'okey'", "the id okey is taken by Okey"),
        ("    title = 'REVERSI'", "clients could not tell REVERSI from Reversi"),
        ("    number = 64", "is 64, and not one from 1 to 63"),
        ("    id = '../x'", "the id '../x' is not a word"),
        ("    id = 5", "the id 5 is not a word"),
        ("    side = 0", "Game has neither `columns` and `rows` nor `side`"),
        ("    title = 'a, b'", "the title 'a, b'"),
        ("    board_script = 'nowhere.js'", "its board nowhere.js is missing"),
        ("    opening = (7, 0)", "noughts has no first move"),
        ("1 / 0", "ZeroDivisionError: division by zero (their_game.py, line 6)"),
        ("import numpyy", "No module named 'numpyy'"),
        ("def (", "SyntaxError: invalid syntax (their_game.py, line 6)"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("Game = 7", "it offers a int and no Rules"),
        ("del Game", "has no attribute 'Game'"),
    ],
)
def test_a_broken_plug_in_gets_one_sentence_and_takes_no_other_game_along(discover, line, cause):
    games, [fault] = discover(GAME + line)
    assert list(games) == list(GAMES)
    assert fault.startswith("The plug-in theirs cannot be used: ") and "\n" not in fault
    assert cause in fault


def test_moves_that_are_not_text_are_found_at_the_start(discover):
    _, [fault] = discover(
        "from tests.plugins.sample.sample.nim import Nim\n"
        "class Game(Nim):\n    def moves(self, position, seat): return [1, 2]"
    )
    assert "`moves` of nim must give each move as text" in fault


def test_a_mirror_reads_a_number_as_the_server_does():
    mirror = Mirror(GAMES["tictactoe"])
    for move in ("04", "+0", 8):
        mirror.play(move)
    assert mirror.state.pieces == [1 << 4 | 1 << 8, 1]


def test_a_setting_chooses_the_games_of_a_realm(serve):
    stack = serve(hanze={"games": "Tic-Tac-Toe, chess"})
    [problem] = [one.text for one in check_plugins(stack.settings) if one.is_bad]
    assert problem.startswith("hanze.games names 'chess', which is left out")
    client = stack.connect("hanze")
    for line in ("login ann", "get gamelist", "subscribe Reversi", "subscribe tictactoe"):
        client.send(line)
    answers = [client.line() for _ in range(7)][3:]
    assert answers == ["OK", 'SVR GAMELIST ["Tic-tac-toe"]', "ERR invalid game type", "OK"]
    assert [game["id"] for game in stack.get("/api/play")["games"]] == ["tictactoe"]
    assert [game["id"] for game in stack.get("/api/games") if not game["ports"]] == ["reversi"]
    for path in ("/api/tournaments", "/api/admin/bots"):
        refusal = Admin(stack).refusal(path, game="reversi")
        assert refusal == (409, "Reversi is not offered; add it to hanze.games.")


@pytest.mark.parametrize(
    ("change", "cure"),
    [({"id": "checkers"}, "another number"), ({"number": 40}, "that number again")],
)
def test_a_number_with_stored_results_does_not_change_hands(change, cure):
    require_same_numbers([facts_of("reversi")])
    with pytest.raises(SetupError, match=f"reversi now has the number 2; give it {cure}"):
        require_same_numbers([replace(facts_of("reversi"), **change)])
