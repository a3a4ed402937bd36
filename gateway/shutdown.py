"""Closing with input unread would reset a connection, and destroy our last words."""

import asyncio

_LINGER_S = 2.0


def shut_gently(transport: asyncio.Transport, has_input_ended: bool) -> bool:
    """Returns whether the caller should read on, until the peer closes or the lingering ends."""
    asyncio.get_running_loop().call_later(_LINGER_S, transport.abort)
    if has_input_ended:
        transport.close()
        return False
    try:
        transport.write_eof()
    except OSError:
        transport.abort()
        return False
    return True
