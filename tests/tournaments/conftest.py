import pytest

from tests.support.tournaments import Admin


@pytest.fixture(params=[False, True], ids=["plain", "forgetful"])
def admin(serve, request):
    return Admin(serve(forgetful=request.param, hanze={"turn_seconds": 120}))
