import pytest

from tests.okey.dialogue import QUICK, fix_deal


@pytest.fixture
def main_stack(monkeypatch):
    """Every game gets `HANDS`, so seat 0 starts and can win at once. The top comes first."""
    return fix_deal(monkeypatch)


@pytest.fixture
def okey(serve, main_stack):
    """Starts a server that keeps nothing in memory. Takes Okey's settings."""
    return lambda **settings: serve(okey=QUICK | settings, forgetful=True)
