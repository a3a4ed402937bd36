import os
import time

import pytest

PATIENCE_S = 30  # only a failing test waits this long


def until(condition, patience_s=PATIENCE_S):
    """Polls until `condition` gives something true, and returns that."""
    give_up_at = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < give_up_at, f"still false after {patience_s} s"
        time.sleep(0.02)
    return value


def require(program, name):
    """Skips a test whose program is not installed. CI installs them all, so there it fails."""
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return program
