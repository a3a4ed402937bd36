import asyncio

from shared._process import waiting
from shared._process.waiting import Attempts


def test_attempts_begin_at_once_and_end_with_one_at_the_deadline(monkeypatch):
    moments = [0.0]
    monkeypatch.setattr(waiting, "monotonic", lambda: moments[-1])
    monkeypatch.setattr(waiting, "sleep", lambda seconds: moments.append(moments[-1] + seconds))
    assert [moments[-1] for _ in Attempts(timeout_s=5, pause_s=2)] == [0, 2, 4, 5]
    assert len(list(Attempts(timeout_s=0, pause_s=2))) == 1


def test_async_attempts_pause_with_the_function_that_they_were_given(monkeypatch):
    moments = [0.0]
    monkeypatch.setattr(waiting, "monotonic", lambda: moments[-1])

    async def pause(seconds):
        moments.append(moments[-1] + seconds)

    async def attempted_at():
        return [moments[-1] async for _ in Attempts(5, 2, pause)]

    assert asyncio.run(attempted_at()) == [0, 2, 4, 5]
