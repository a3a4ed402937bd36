import pytest

from tests.workbench.in_process import STAND_IN, BotInProcess


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr("workbench._general_drills._PAUSE_S", 0.1)
    monkeypatch.setattr("workbench.tap._PIECE_GAP_S", 0.002)


@pytest.fixture
def built_in(monkeypatch):
    """Give a function that returns the built-in bot as a program, optionally with a `Flaw`."""

    def program(flaw=None, wait=False):
        monkeypatch.setattr(
            "workbench.contestant.Process", lambda _, options: BotInProcess(options, flaw, wait)
        )
        return STAND_IN

    return program
