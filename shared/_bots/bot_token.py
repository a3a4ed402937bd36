"""The bot token lets a gateway recognise the bots that the server itself runs.

If such a bot is cut off, that is our fault, so its match is aborted instead of lost. The bot begins
its connection with a line that holds a secret from Redis. Before it leaves by its own choice, it
sends that line again without the secret. The gateway removes both lines before the protocol reads
the data.
"""

import contextlib
import re
from dataclasses import dataclass

from shared.streams.layout import _BOT_SECRET
from shared.streams.link import LINK_ERRORS
from shared.streams.reader import Reader

_PREFIX = b"\0parlour-badge-1 "
_LINE = re.compile(re.escape(_PREFIX) + rb"([0-9a-f]{0,64})\n")


@dataclass
class BotToken:
    secret: bytes = b""
    # While this is true, the bots do not leave by their own choice.
    is_process_stopping: bool = False

    async def refresh(self, reader: Reader) -> None:
        """Read the secret from Redis again, because it changes when Redis loses its data."""
        with contextlib.suppress(*LINK_ERRORS):
            self.secret = (await reader.pipeline([("GET", _BOT_SECRET)]))[0] or b""

    def opening_line(self) -> bytes:
        return _PREFIX + self.secret + b"\n" if self.secret else b""

    def closing_line(self) -> bytes:
        return _PREFIX + b"\n" if self.secret and not self.is_process_stopping else b""


def split_off(data: bytes, secret_so_far: bytes) -> tuple[bytes, bytes]:
    """Remove the token's lines from `data`.

    Return the remaining data, and the secret that the connection has shown last. `secret_so_far` is
    the secret that it had shown before this data.
    """
    return _LINE.sub(b"", data), [secret_so_far, *_LINE.findall(data)][-1]
