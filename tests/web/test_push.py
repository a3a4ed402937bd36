import asyncio
import contextlib
import json
from unittest.mock import Mock

from msgspec import Raw

from api_service.http import live
from api_service.http.watching import spectators
from api_service.http.watching.feed import Feed
from games.chance import Chance
from games.duel import Duel
from shared._storage.matches import StoredMatch, next_match_id
from shared._storage.packing import encode, pack
from tests.hanze.dialogue import EARLIER, first_wins, in_match, play
from tests.support.waiting import until
from tests.web.watching import events_of, running, spectators_of


def test_a_watcher_gets_the_position_then_its_changes_then_the_end(serve):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    with events_of(stack, *running(stack)) as events:
        kind, first = next(events)
        assert (kind, first["changes"]["side"], first["match"]["status"]) == ("position", 3, "live")
        play(alice, bob, [4])
        cells = [None] * 4 + [0] + [None] * 4
        assert next(events)[1]["changes"] == {"cells": cells, "to_move": 1, "last_cell": 4}
        play(bob, alice, [0, 3, 1, 5])
        *_, (kind, last) = events
    assert (kind, last["view"]["cells"][3:6]) == ("end", [0, 0, 0])
    assert [seat["verdict"] for seat in last["match"]["players"]] == ["win", "loss"]


def test_one_stream_carries_several_matches_and_a_latecomer_catches_up(serve, monkeypatch):
    monkeypatch.setattr(spectators, "UNKNOWN_AFTER_S", 0.5)
    stack = serve(hanze=EARLIER)
    tables = [in_match(stack, names=names) for names in ("ab", "cd")]
    over, going = running(stack, 2)
    first_wins(*tables[0])
    stack.recorded(1)
    with events_of(stack, going) as early:
        next(early)
        play(*tables[1], [8])
        assert "side" not in next(early)[1]["changes"]
        with events_of(stack, over, going, 63) as late:
            news = {data["id"]: (kind, data) for kind, data in (next(late) for _ in range(3))}
    assert [news[id_][0] for id_ in (over, going, 63)] == ["end", "position", "unknown"]
    assert news[going][1]["changes"].items() >= {"side": 3, "last_cell": 8}.items()


def test_a_position_is_worked_out_once_however_many_watch(serve, monkeypatch):
    monkeypatch.setattr(live, "public_view", Mock(wraps=live.public_view))
    stack = serve(hanze=EARLIER)
    table, ids = in_match(stack), running(stack)
    with contextlib.ExitStack() as streams:
        crowd = [streams.enter_context(events_of(stack, *ids)) for _ in range(20)]
        assert {next(events)[1]["changes"]["last_cell"] for events in crowd} == {None}
        play(*table, [4])
        assert {next(events)[1]["changes"]["last_cell"] for events in crowd} == {4}
    assert live.public_view.call_count == 2


def test_a_watcher_who_has_fallen_behind_gets_only_the_latest_position_in_full():
    feed = Feed(next_match_id(0, "tictactoe", 1_800_000_000_000))
    feed.watchers.add(asyncio.Event())
    for cell in range(9):
        state = Raw(encode(Duel([1 << cell, 0], last_cell=cell)))
        feed.update(pack(StoredMatch([1, 2], ["a", "b"], Chance(0), state=state)))
    (news,) = feed.news_since(2).strip().split(b"\n\n")
    view = json.loads(news.partition(b"data: ")[2])["changes"]
    assert view == {"side": 3, "cells": [None] * 8 + [0], "to_move": 0, "last_cell": 8}
    assert feed.news_since(feed.serial) == b""


def test_watchers_are_bounded_and_nothing_is_polled_once_they_have_gone(serve, monkeypatch):
    monkeypatch.setattr(spectators, "MAX_WATCHERS", 1)
    stack = serve(hanze=EARLIER)
    in_match(stack)
    (match,) = running(stack)
    with events_of(stack, match) as events:
        next(events)
        assert stack.http.get(f"/api/live?match={match}").status_code == 503
    until(lambda: all(task.done() for task in spectators_of(stack)._tasks.values()))
    with events_of(stack, match) as events:
        assert next(events)[0] == "position"
    for query in ("", "match=x", "match=-1", "&".join(f"match={n}" for n in range(65))):
        assert stack.http.get(f"/api/live?{query}").status_code == 422


def test_closing_ends_every_stream_in_good_order(serve):
    stack = serve(hanze=EARLIER)
    in_match(stack)
    with events_of(stack, *running(stack)) as events:
        next(events)
        asyncio.run_coroutine_threadsafe(spectators_of(stack).close(), stack._loop).result()
        assert list(events) == []  # This would raise an error if the stream were cut off.
