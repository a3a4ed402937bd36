import pytest

from tests.workbench.trying import STAND_IN, BotInProcess


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr("workbench._general_drills._PAUSE_S", 0.1)
    monkeypatch.setattr("workbench.tap._PIECE_GAP_S", 0.002)


@pytest.fixture
def built_in(monkeypatch):
    """Gives the program that is the game's built-in bot, perhaps with a `Flaw`."""

    def program(flaw=None, wait=False):
        monkeypatch.setattr(
            "workbench.contestant.Process", lambda _, options: BotInProcess(options, flaw, wait)
        )
        return STAND_IN

    return program
