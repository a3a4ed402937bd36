"""This module closes a connection so that the client still receives our last message.

Closing a socket that has unread input resets the connection, which can destroy that message.
"""

import asyncio

_LINGER_S = 2.0


def shut_gently(transport: asyncio.Transport, has_input_ended: bool) -> bool:
    """Begin to close the transport, and return true if the caller must keep reading.

    The caller then reads until the peer closes, or until the transport is aborted after
    `_LINGER_S`.
    """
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
