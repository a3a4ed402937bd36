"""A team's traffic is the lines that its clients and the server have sent each other.

The gateway adds the lines to one Redis stream for each team, and the API reads them from there.
Each entry of such a stream is a chunk: some lines, compressed. Its field `c` is its cost, which is
about the memory that it takes. The oldest chunks are deleted when their costs exceed a limit.
"""

import zlib
from typing import Literal

from msgspec import Struct

from shared._storage.packing import Unpacker, pack

COSTS = "parlour:traffic.costs"  # This hash has the total cost of each team's stream.
_OVERHEAD_BYTES = 64
# A chunk costs at least its uncompressed size divided by this number. That limits the work of
# reading a stream.
_MAX_COMPRESSION = 16


class TrafficLine(Struct, array_like=True, gc=False):
    at_ms: int
    realm: str
    connection: int  # This number tells a team's connections apart.
    match: int  # This is 0 outside a match.
    sender: Literal["client", "server", "note"]  # A note is a remark of ours, and was never sent.
    text: str
    reason: str = ""  # If the server refused this line of the client's, this says why.


_unpack_lines = Unpacker(list[TrafficLine])


def traffic_stream(team: str) -> str:
    return f"parlour:traffic:{team}"


def pack_chunk(lines: list[TrafficLine]) -> tuple[bytes, int]:
    """Return the chunk and its cost. The chunk's first byte is the version of its format."""
    packed = pack(lines)
    chunk = packed[:1] + zlib.compress(packed[1:], 1)
    return chunk, max(len(chunk), len(packed) // _MAX_COMPRESSION) + _OVERHEAD_BYTES


def unpack_chunk(chunk: bytes) -> list[TrafficLine]:
    return _unpack_lines(chunk[:1] + zlib.decompress(chunk[1:]))
