"""Erases a name from every store."""

import asyncio

from api_service.context import Backends
from api_service.storage import erasing


async def erase(stack: Backends, name: str) -> int:
    """Returns in how many matches it had a seat."""
    return await asyncio.to_thread(erasing.begin, stack.engine, name)
