import pytest

from api_service import _schemas as schemas
from api_service.http.watching import replays
from games.tictactoe import rules as tictactoe
from tests.hanze.dialogue import EARLIER, first_wins, in_match
from tests.web.watching import events_of, running


@pytest.fixture
def played(serve):
    stack = serve(hanze=EARLIER)
    first_wins(*in_match(stack))
    return stack, stack.recorded(1)[0]["id"]


def test_a_replay_has_each_step_with_its_events_and_only_what_changed(played):
    stack, match = played
    replay = stack.get(f"/api/matches/{match}/replay")
    start, move, *_, last = schemas.Replay(**replay).frames
    assert (replay["stopped"], len(replay["frames"])) == (None, 6)
    assert (start.names, start.seat, start.changes["side"]) == (["alice", "bob"], None, 3)
    assert (move.names, move.seat, move.cause["cell"]) == (None, 0, 0)
    assert move.changes.keys() == {"cells", "to_move", "last_cell"}
    assert [told.seats for told in move.events] == [[0], [0, 1], [1]]
    assert last.changes["cells"] == [0, 0, 0, 1, 1, None, None, None, None]
    plain = stack.http.get(f"/api/matches/{match}/replay", headers={"Accept-Encoding": "identity"})
    assert "Content-Encoding" not in plain.headers and plain.json() == replay


def test_a_replay_stops_where_corrected_rules_differ_from_the_log(played, monkeypatch):
    stack, match = played
    monkeypatch.setattr(tictactoe, "_HAS_LINE", [marks.bit_count() > 1 for marks in range(512)])
    replay = stack.get(f"/api/matches/{match}/replay")
    assert (replay["stopped"], len(replay["frames"])) == ("rules_changed", 3)
    with events_of(stack, match) as events:
        ((kind, ending),) = events
    assert (kind, ending["view"], ending["match"]["status"]) == ("end", None, "finished")


def test_a_replay_stops_at_its_limit(played, monkeypatch):
    stack, match = played
    monkeypatch.setattr(replays, "MAX_BYTES", 1)
    replay = stack.get(f"/api/matches/{match}/replay")
    assert (replay["stopped"], len(replay["frames"])) == ("too_long", 1)


def test_a_running_match_has_no_replay(serve):
    stack = serve(hanze=EARLIER)
    in_match(stack)
    for match in (*running(stack), 63):
        assert stack.http.get(f"/api/matches/{match}/replay").status_code == 404
