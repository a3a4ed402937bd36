import pytest

from tests.okey.dialogue import QUICK, fix_deal


@pytest.fixture
def main_stack(monkeypatch):
    """Deal `HANDS` in every game, and give the tiles of the main stack, the top one first.

    Seat 0 starts, and can win at once.
    """
    return fix_deal(monkeypatch)


@pytest.fixture
def okey(serve, main_stack):
    """Give a function that takes Okey's settings and starts a `forgetful` server."""
    return lambda **settings: serve(okey=QUICK | settings, forgetful=True)
