"""This module refuses new matches when space gets low, so that running ones can still finish."""

import contextlib
import re
import shutil

from games.messages import Refusal
from shared._monitoring.logs import log
from shared._settings.models import Settings
from shared.streams import scripts
from shared.streams.layout import ONLY, collection_key, stream
from shared.streams.link import Link

# Redis counts as full when it uses more than this share of its memory limit.
_MAX_MEMORY_SHARE = 0.9
DISK_RESERVE_BYTES = 64 << 20
_MEMORY = re.compile(rb"^used_memory:(\d+).*^maxmemory:(\d+)", re.MULTILINE | re.DOTALL)


class Capacity:
    def __init__(self, settings: Settings) -> None:
        self._max_unrecorded = settings.streams.max_unrecorded_results
        self._stores = [settings.data_dir / name for name in ("redis", "parlour.sqlite")]
        # This text says why no match may start. It is None while there is enough space.
        self.shortage: str | None = None

    def require(self) -> None:
        """Raise `Refusal` if there is no space for a new match."""
        if self.shortage:
            raise Refusal("unavailable", f"no new matches for now: {self.shortage}")

    async def measure(self, link: Link) -> None:
        # A result that is not yet in SQL is either still in the stream, or held by the recorder.
        memory, in_stream, in_recorder = await link.pipeline(
            ("EVALSHA", scripts.MEMORY, 0),
            ("XLEN", stream("results", ONLY)),
            ("HLEN", collection_key("results", ONLY, "unrecorded")),
        )
        found = _MEMORY.search(memory)
        used, limit = map(int, found.groups()) if found else (0, 0)
        shortage = None
        if limit and used > limit * _MAX_MEMORY_SHARE:
            shortage = "Redis's memory is full"
        elif self._is_disk_full():
            shortage = "the disk of the data folder is full"
        elif in_stream + in_recorder > self._max_unrecorded:
            shortage = "too many results are waiting for the SQL database"
        if shortage != self.shortage:
            if shortage:
                log.error("refusing new matches", cause=shortage)
            else:
                log.info("accepting new matches again")
        self.shortage = shortage

    def _is_disk_full(self) -> bool:
        """Return true if the disk of the embedded Redis or of SQLite is nearly full.

        The disks of external servers cannot be checked from this process.
        """
        for store in self._stores:
            with contextlib.suppress(OSError):
                return shutil.disk_usage(store).free < DISK_RESERVE_BYTES
        return False
