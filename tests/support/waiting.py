import os
import time

import pytest

PATIENCE_S = 30  # Only a failing test waits this long.
# Most conditions come true at once. A long wait polls less often, to leave the CPU to the server.
_SHORTEST_PAUSE_S = 0.005
_LONGEST_PAUSE_S = 0.05


def until(condition, patience_s=PATIENCE_S):
    """Call `condition` until it returns a true value, and return that value."""
    started_at = time.monotonic()
    while not (value := condition()):
        waited_s = time.monotonic() - started_at
        assert waited_s < patience_s, f"still false after {patience_s} s"
        time.sleep(min(max(waited_s / 10, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S))
    return value


def require(program, name):
    """Return `program`, or skip the test if it is not installed.

    CI installs all programs, so there the test fails instead.
    """
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return program
