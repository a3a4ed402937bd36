import pytest

from shared._settings.loading import load_settings
from shared.errors import SetupError

COURSE = "https://course.example.edu"
ALLOWED = "Access-Control-Allow-Origin"


def test_only_the_listed_origins_may_read_and_only_the_public_routes(serve):
    http = serve(admin_token="secret", api={"allowed_origins": [COURSE]}).http
    ours, scores = {"Origin": COURSE}, "/api/highscores?game=reversi"
    answer = http.get(scores, headers=ours)
    assert answer.headers[ALLOWED] == COURSE
    assert answer.headers["Access-Control-Expose-Headers"] == "ETag"
    again = http.get(scores, headers=ours | {"If-None-Match": answer.headers["ETag"]})
    assert (again.status_code, again.headers[ALLOWED]) == (304, COURSE)
    assert ALLOWED not in http.get(scores, headers={"Origin": "https://other.example"}).headers
    as_admin = ours | {"Authorization": "Bearer secret"}
    assert ALLOWED not in http.get("/api/admin/storage", headers=as_admin).headers
    assert ALLOWED not in http.post("/api/seasons", json={"name": "x"}, headers=as_admin).headers

    def preflight(method, header):
        asked = {"Access-Control-Request-Method": method, "Access-Control-Request-Headers": header}
        return http.options("/api/seasons", headers=ours | asked).status_code

    assert preflight("GET", "if-none-match") == 200
    assert preflight("GET", "authorization") == preflight("POST", "content-type") == 400


def test_no_other_origin_may_read_by_default(serve):
    assert ALLOWED not in serve().http.get("/api/games", headers={"Origin": COURSE}).headers


@pytest.mark.parametrize(
    "given",
    ["HTTPS://Course.example.edu:443/, http://[::1]:81", f'["{COURSE}", "http://[::1]:81"]'],
)
def test_origins_are_read_as_browsers_send_them(given, monkeypatch):
    monkeypatch.setenv("PARLOUR_API__ALLOWED_ORIGINS", given)
    assert load_settings().api.allowed_origins == (COURSE, "http://[::1]:81")


def test_a_page_is_no_origin(monkeypatch):
    monkeypatch.setenv("PARLOUR_API__ALLOWED_ORIGINS", f"{COURSE}/scores.html")
    with pytest.raises(SetupError, match=r"ALLOWED_ORIGINS.*is no origin"):
        load_settings()
