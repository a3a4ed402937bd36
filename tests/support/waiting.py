import os
import time

import pytest

PATIENCE_S = 30  # only a failing test waits this long
# Most conditions come true at once. A long wait polls less often, to leave the CPU to the server.
_SHORTEST_PAUSE_S = 0.005
_LONGEST_PAUSE_S = 0.05


def until(condition, patience_s=PATIENCE_S):
    """Polls until `condition` gives something true, and returns that."""
    started_at = time.monotonic()
    while not (value := condition()):
        waited_s = time.monotonic() - started_at
        assert waited_s < patience_s, f"still false after {patience_s} s"
        time.sleep(min(max(waited_s / 10, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S))
    return value


def require(program, name):
    """Skips a test whose program is not installed. CI installs them all, so there it fails."""
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return program
