"""The name of a machine that is gone can take many seconds to look up, and then fail.

An event loop has few threads for lookups, and retries would take them all from the new primary.
So a name is first tried here: once at a time, in a thread of its own.
"""

import asyncio
import socket
import threading
from concurrent.futures import Future

_under_way: dict[str, Future[None]] = {}


async def require_known(host: str) -> None:
    lookup = _under_way.get(host)
    if lookup is None or lookup.done():
        lookup = _under_way[host] = Future()
        lookup.set_running_or_notify_cancel()  # so that no waiter can cancel it for the others
        threading.Thread(target=_look_up, args=(host, lookup), daemon=True).start()
    await asyncio.wrap_future(lookup)


def _look_up(host: str, lookup: Future[None]) -> None:
    try:
        socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        lookup.set_exception(ConnectionError(f"{host} is not known ({error})"))
    else:
        lookup.set_result(None)
