import pytest


@pytest.fixture(params=["plain", "forgetful"])
def stack(request, serve):
    return serve(forgetful=request.param == "forgetful")
