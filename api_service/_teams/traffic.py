"""This module reads and deletes the lines that teams' clients have sent and got."""

import asyncio
from typing import NamedTuple

from api_service.context import Backends
from shared._names.mentions import Mentions
from shared._teams.traffic import COSTS, TrafficLine, traffic_stream, unpack_chunk
from shared.streams.link import linked

CURSOR_PATTERN = r"^[0-9]{1,15}-[0-9]{1,9}\.[0-9]{1,6}$"
"""A cursor names a line by the id of its chunk and its index in that chunk."""
_START = "0-0.0"
# This returns the id of the latest chunk that was deleted. XINFO fails if there is no such stream.
_LAST_DELETED = """#!lua flags=no-writes
if redis.call('EXISTS', KEYS[1]) == 0 then return '0-0' end
local info = redis.call('XINFO', 'STREAM', KEYS[1])
for i = 1, #info, 2 do
  if info[i] == 'max-deleted-entry-id' then return info[i + 1] end
end
"""


class TrafficPage(NamedTuple):
    lines: list[TrafficLine]
    cursor: str
    has_earlier: bool
    has_more: bool
    deleted_until_ms: int = 0  # The chunks up to this time were deleted to make room.
    has_gap: bool = False


async def read(
    backends: Backends, team: str, after: str | None, match: int | None, limit: int
) -> TrafficPage:
    """Return the first lines after the cursor, or without a cursor the latest lines."""
    first_chunk = (after or _START).partition(".")[0]
    stream = traffic_stream(team)
    entries, last_deleted = await backends.reader.pipeline(
        [("XRANGE", stream, first_chunk, "+"), ("EVAL", _LAST_DELETED, 1, stream)]
    )
    page = await asyncio.to_thread(_page_of, entries, after, match, limit)
    seen, deleted = _numbers_of(first_chunk), _numbers_of(last_deleted.decode())
    return page._replace(deleted_until_ms=deleted[0], has_gap=(0, 0) < seen < deleted)


def _numbers_of(chunk_id: str) -> tuple[int, ...]:
    """Return the two parts of a chunk's id. The first is the time at which it was stored."""
    return tuple(map(int, chunk_id.split("-")))


def _page_of(
    entries: list[tuple[bytes, list[bytes]]], after: str | None, match: int | None, limit: int
) -> TrafficPage:
    seen_chunk, _, seen_index = (after or _START).partition(".")
    found: list[tuple[str, TrafficLine]] = []
    cursor = after or _START
    for chunk_id, fields in entries:
        for index, line in enumerate(unpack_chunk(fields[-1])):
            if chunk_id.decode() != seen_chunk or index > int(seen_index):
                cursor = f"{chunk_id.decode()}.{index}"
                if match is None or line.match == match:
                    found.append((cursor, line))
        if after and len(found) > limit:
            return TrafficPage(
                [line for _, line in found[:limit]], found[limit - 1][0], False, True
            )
    return TrafficPage([line for _, line in found[-limit:]], cursor, len(found) > limit, False)


async def delete(backends: Backends, *teams: str) -> None:
    if teams:
        async with linked(backends.settings) as link:
            await link.confirm(("DEL", *map(traffic_stream, teams)), ("HDEL", COSTS, *teams))


async def erase(backends: Backends, name: str) -> None:
    """Delete the traffic of every team in whose lines the name occurs."""
    mentions = Mentions(name)
    (teams,) = await backends.reader.pipeline([("HKEYS", COSTS)])
    for team in map(bytes.decode, teams):
        (entries,) = await backends.reader.pipeline([("XRANGE", traffic_stream(team), "-", "+")])
        if team in mentions or await asyncio.to_thread(_has_mention, entries, mentions):
            await delete(backends, team)


def _has_mention(entries: list[tuple[bytes, list[bytes]]], mentions: Mentions) -> bool:
    return any(
        "\n".join(f"{line.text}\n{line.reason}" for line in unpack_chunk(fields[-1])) in mentions
        for _, fields in entries
    )
