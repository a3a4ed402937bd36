"""This module holds what all connections of one gateway share about teams."""

import asyncio
import contextlib
from collections.abc import Callable

from gateway._teams.key_filter import KeyFilter
from gateway._teams.traffic_writer import TrafficWriter
from gateway._teams.wrong_keys import WrongKeys
from shared._messages.teams import SetTeams
from shared._settings.models import Settings
from shared._storage.packing import Unpacker
from shared._teams.directory import DIRECTORY_STREAM, TeamDirectory, acknowledgement_key
from shared.streams.link import LINK_ERRORS, Link, linked
from shared.streams.scripts import DESPITE_FULL_MEMORY

_BLOCK_MS = 1500  # This is shorter than the time after which a silent link counts as lost.
_RETRY_S = 0.2
_ACKNOWLEDGEMENT_S = 30
_unpack = Unpacker(SetTeams)


class GatewayTeams:
    def __init__(self, settings: Settings, gateway_id: Callable[[], int]) -> None:
        self.directory = TeamDirectory()
        self.key_filter: KeyFilter | None = None
        """This is None while there are no teams. Frames are then not searched for keys."""
        self.wrong_keys = WrongKeys()
        self.traffic = TrafficWriter(settings)
        self._settings = settings
        self._gateway_id = gateway_id

    @property
    def are_guests_refused(self) -> bool:
        return self._settings.teams.guests == "refused"

    async def load(self) -> None:
        """Load the directory. Call this before the first client can connect."""
        # An empty Redis has no directory until the API has started. In that time, everything that
        # has the form of a login is kept secret.
        self.key_filter = KeyFilter(None)
        with contextlib.suppress(*LINK_ERRORS):
            async with linked(self._settings) as link:
                await self._read(link, b"0")

    async def follow(self) -> None:
        """Load each new directory. If Redis loses its data, the last directory stays in use."""
        while True:
            with contextlib.suppress(*LINK_ERRORS):
                async with linked(self._settings) as link:
                    cursor = b"0"
                    while True:
                        cursor = await self._read(link, cursor, "BLOCK", _BLOCK_MS)
            await asyncio.sleep(_RETRY_S)

    async def _read(self, link: Link, cursor: bytes, *options: str | int) -> bytes:
        streams = await link.call("XREAD", *options, "STREAMS", DIRECTORY_STREAM, cursor)
        for _, entries in streams or ():
            cursor, (_, digest, _, packed) = entries[-1]
            self.directory = self.traffic.directory = TeamDirectory(_unpack(packed).teams)
            self.key_filter = KeyFilter(self.directory) if self.directory else None
            key = acknowledgement_key(self._gateway_id())
            await link.call(*DESPITE_FULL_MEMORY, "SET", key, digest, "EX", _ACKNOWLEDGEMENT_S)
        return cursor
