"""How a gateway knows the bots that the server itself runs, whose vanishing is our fault.

Such a bot begins its connection with a line that holds a secret from Redis. Before it leaves of
its own accord, it sends that line again without the secret. No protocol gets to see either.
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
    is_process_stopping: bool = False  # the process is stopping, which is not its bots' decision

    async def refresh(self, reader: Reader) -> None:
        """The secret changes when Redis loses its data."""
        with contextlib.suppress(*LINK_ERRORS):
            self.secret = (await reader.pipeline([("GET", _BOT_SECRET)]))[0] or b""

    def opening_line(self) -> bytes:
        return _PREFIX + self.secret + b"\n" if self.secret else b""

    def closing_line(self) -> bytes:
        return _PREFIX + b"\n" if self.secret and not self.is_process_stopping else b""


def split_off(data: bytes, worn: bytes) -> tuple[bytes, bytes]:
    """What is left for the protocol, and the secret that the connection wears after `data`."""
    return _LINE.sub(b"", data), [worn, *_LINE.findall(data)][-1]
