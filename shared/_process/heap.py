"""Gives memory back after a rush. Left to itself, glibc keeps all below the last block in use."""

import asyncio
from time import process_time

try:
    import ctypes

    _trim = ctypes.CDLL(None).malloc_trim
except (ImportError, OSError, TypeError, AttributeError):  # no ctypes, or another C library
    _CAN_TRIM = False
else:
    _CAN_TRIM = True

_WORK_S = 0.1  # of CPU: an idle process has freed next to nothing


async def keep_trimming(every_s: float = 2.0) -> None:
    trimmed_at = process_time()
    while _CAN_TRIM:
        await asyncio.sleep(every_s)
        if process_time() > trimmed_at + _WORK_S:
            _trim(ctypes.c_size_t(0))
            trimmed_at = process_time()
