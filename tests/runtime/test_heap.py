import asyncio
import platform
from time import process_time

import psutil
import pytest

from shared._process.heap import keep_trimming
from shared._process.waiting import cancel
from tests.support.waiting import until

MB = 1_000_000


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="others give memory back unasked")
def test_what_a_rush_has_freed_goes_back_to_the_system():
    def resident():
        return psutil.Process().memory_info().rss

    async def rush():
        trimming = asyncio.create_task(keep_trimming(every_s=0.001))
        await asyncio.sleep(0)
        blocks = [b"x" * size for size in [2000] * 50_000]
        full = resident()
        blocks = blocks[999::1000]  # These few blocks keep the heap from shrinking by itself.
        busy_until = process_time() + 0.2
        while process_time() < busy_until:
            pass
        await asyncio.to_thread(until, lambda: resident() < full - 60 * MB)
        await cancel(trimming)
        return full - resident()

    assert asyncio.run(rush()) > 60 * MB
