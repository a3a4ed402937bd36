"""This module gives freed memory back to the operating system after a busy time.

Without it, glibc keeps all memory that lies below the last block that is still in use.
"""

import asyncio
from time import process_time

try:
    import ctypes

    _trim = ctypes.CDLL(None).malloc_trim
except (ImportError, OSError, TypeError, AttributeError):  # There is no ctypes, or no glibc.
    _CAN_TRIM = False
else:
    _CAN_TRIM = True

_WORK_S = 0.1  # A process that has used less CPU time than this has freed almost nothing.


async def keep_trimming(every_s: float = 2.0) -> None:
    trimmed_at = process_time()
    while _CAN_TRIM:
        await asyncio.sleep(every_s)
        if process_time() > trimmed_at + _WORK_S:
            _trim(ctypes.c_size_t(0))
            trimmed_at = process_time()
