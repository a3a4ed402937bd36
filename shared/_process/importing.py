"""These helpers make imports faster and smaller."""

import contextlib
import gc
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def hidden_package(package: str) -> Iterator[None]:
    """Make the package look uninstalled inside the block, unless it is already imported."""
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
    """Run a block whose objects stay for the life of the process, such as a block of imports.

    The garbage collector does not run during the block, and it ignores those objects afterwards.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
