"""This module checks that a host name can be resolved, without using the event loop's threads.

Looking up the name of a machine that is gone can take many seconds, and then fail. An event loop
has only a few threads for lookups. Retries would fill them all, and delay the connection to a new
primary. So each name is first tried here, in a thread of its own, one lookup at a time.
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
        # Then one waiting task cannot cancel it for the others.
        lookup.set_running_or_notify_cancel()
        threading.Thread(target=_look_up, args=(host, lookup), daemon=True).start()
    await asyncio.wrap_future(lookup)


def _look_up(host: str, lookup: Future[None]) -> None:
    try:
        socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        lookup.set_exception(ConnectionError(f"{host} is not known ({error})"))
    else:
        lookup.set_result(None)
