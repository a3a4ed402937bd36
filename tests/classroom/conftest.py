import pytest

from tests.okey.dialogue import QUICK
from tests.support.tournaments import Admin


@pytest.fixture
def admin(serve):
    """Give the admin of a server whose workers forget whatever they have not stored."""
    return Admin(serve(forgetful=True, hanze={"turn_seconds": 120}, okey=QUICK))
