"""Ways to make imports cheaper."""

import contextlib
import gc
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def hidden_package(package: str) -> Iterator[None]:
    """Within it the package seems not to be installed, unless it has been imported already."""
    if package in sys.modules:
        yield
        return
    sys.modules[package] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[package]


@contextlib.contextmanager
def without_garbage_collection() -> Iterator[None]:
    """What is made within it lasts, so the garbage collector need not look, then or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
