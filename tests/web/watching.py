"""Provides the steps that the tests of the pages and of the live events share."""

import contextlib
import json

from tests.support.waiting import until


def running(stack, count=1):
    """Wait until `count` matches are running, and return their ids with the oldest first."""
    until(lambda: stack.get("/api/matches", status="live")["total"] == count)
    return sorted(match["id"] for match in stack.get("/api/matches", status="live")["matches"])


@contextlib.contextmanager
def events_of(stack, *ids):
    with stack.http.stream("GET", "/api/live", params={"match": ids}) as response:
        response.raise_for_status()
        lines = response.iter_lines()
        yield (
            (line.removeprefix("event: "), json.loads(next(lines).removeprefix("data: ")))
            for line in lines
            if line.startswith("event: ")
        )


def spectators_of(stack):
    return stack.services["api"]._http.config.app.state.spectators
