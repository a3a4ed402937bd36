"""This module writes the teams' traffic to Redis, a few times a second and over its own link.

No move waits for it. If Redis is down or full, lines are left out of the traffic.
"""

import asyncio
import contextlib

from msgspec import structs

from shared._settings.models import Settings
from shared._teams.directory import TeamDirectory
from shared._teams.traffic import COSTS, TrafficLine, pack_chunk, traffic_stream
from shared.streams.link import LINK_ERRORS, Words, linked

_INTERVAL_S = 0.25
_MAX_BYTES_PER_TEAM = 512 * 1024
# At most this much of a team's text waits for the next write.
_MAX_WAITING_CHARACTERS = 1024 * 1024
_CHARACTERS_PER_LINE = 40  # This stands for what a line takes besides its text.
_LINES_PER_CHUNK = 200
_LEFT_OUT = "Some lines are left out here, because there were too many."

# KEYS are the team's stream and the costs. ARGV is the team, the chunk, its cost and the limit.
_APPEND = """#!lua
redis.call('XADD', KEYS[1], '*', 'c', ARGV[3], 'm', ARGV[2])
local total = redis.call('HINCRBY', KEYS[2], ARGV[1], ARGV[3])
while total > tonumber(ARGV[4]) do
  local oldest = redis.call('XRANGE', KEYS[1], '-', '+', 'COUNT', 1)[1]
  if not oldest then return redis.call('HDEL', KEYS[2], ARGV[1]) end
  redis.call('XDEL', KEYS[1], oldest[1])
  total = redis.call('HINCRBY', KEYS[2], ARGV[1], -oldest[2][2])
end
"""


class TrafficWriter:
    def __init__(self, settings: Settings) -> None:
        self.directory = TeamDirectory()
        self._settings = settings
        self._lines: dict[str, list[TrafficLine]] = {}
        self._characters: dict[str, int] = {}
        self._has_lines = asyncio.Event()

    def add(self, team: str, lines: list[TrafficLine]) -> None:
        waiting = self._characters.get(team, 0)
        if not (lines and self._settings.teams.traffic_mb) or waiting > _MAX_WAITING_CHARACTERS:
            return
        waiting += sum(len(line.text) + _CHARACTERS_PER_LINE for line in lines)
        self._characters[team] = waiting
        self._lines.setdefault(team, []).extend(lines)
        if waiting > _MAX_WAITING_CHARACTERS:
            note = structs.replace(lines[-1], sender="note", text=_LEFT_OUT, reason="")
            self._lines[team].append(note)
        self._has_lines.set()

    async def run(self) -> None:
        while True:
            await self._has_lines.wait()
            with contextlib.suppress(*LINK_ERRORS):
                async with linked(self._settings) as link:
                    while self._has_lines.is_set():
                        await link.pipeline(*await self._take_writes())
                        await asyncio.sleep(_INTERVAL_S)
            # While Redis is down, the lines are dropped, so that they cannot fill our memory.
            if self._has_lines.is_set():
                self._take_lines()
                await asyncio.sleep(_INTERVAL_S)

    def _take_lines(self) -> dict[str, list[TrafficLine]]:
        lines, self._lines, self._characters = self._lines, {}, {}
        self._has_lines.clear()
        return lines

    async def _take_writes(self) -> list[Words]:
        # The teams share the memory equally, so that no team's flood costs another its lines.
        total = int(self._settings.teams.traffic_mb * 1024 * 1024)
        limit = min(_MAX_BYTES_PER_TEAM, total // max(1, len(self.directory)))
        writes: list[Words] = [("PING",)]
        for team, lines in self._take_lines().items():
            for start in range(0, len(lines), _LINES_PER_CHUNK):
                chunk, cost = pack_chunk(lines[start : start + _LINES_PER_CHUNK])
                # A team that has just been removed or erased must leave nothing behind.
                if self.directory.named(team):
                    keys = (traffic_stream(team), COSTS)
                    writes.append(("EVAL", _APPEND, len(keys), *keys, team, chunk, cost, limit))
                await asyncio.sleep(0)  # Other clients' moves run between two chunks.
        return writes
