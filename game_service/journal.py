"""This module stores a running match's replay in chunks, so that a move writes little data."""

import contextlib
from typing import Any

from msgspec import DecodeError, Raw
from msgspec.msgpack import Decoder

from shared._monitoring import logs
from shared._storage.matches import Replay, ReplayHead, StoredMatch
from shared._storage.packing import encode, pack
from shared.streams.partition import Partition

_CHUNK_BYTES = 1536
MAX_CHUNKS = 8192  # A match goes on after this many chunks, but its replay ends there.
_MAX_ADDRESSES_PER_SEAT = 8
_decode_head = Decoder(ReplayHead).decode


class Journal:
    """A journal keeps the replays of running matches.

    A replay has a head (the names, the options and the seed) and a log of steps. The newest steps
    are in `match.tail`, which becomes a chunk when it is large enough.
    """

    def __init__(self, partition: Partition) -> None:
        # A head stays encoded, since it then takes half the memory of a `Replay` object.
        self._heads = partition.collection("replays", int, Raw)
        self._chunks = partition.collection("chunks", str, bytes)

    def begin(
        self,
        match_id: int,
        names: list[str],
        options: dict[str, Any],
        seed: int,
        addresses: tuple[str, ...] = (),
    ) -> None:
        self._heads.put(match_id, Raw(encode(ReplayHead(names, options, seed, addresses))))

    def _add_address(self, match_id: int, seat: int, address: str) -> None:
        """Note the address of a player who has taken over a seat. The latest ones are kept."""
        with contextlib.suppress(KeyError, IndexError, DecodeError):
            head = _decode_head(self._heads[match_id])
            by_seat = list(head.addresses)
            others = [known for known in by_seat[seat].split() if known != address]
            by_seat[seat] = " ".join([*others, address][-_MAX_ADDRESSES_PER_SEAT:])
            head.addresses = tuple(by_seat)
            self._heads.put(match_id, Raw(encode(head)))

    def append(self, match_id: int, match: StoredMatch, step: bytes) -> None:
        if match.chunks >= MAX_CHUNKS:
            match.truncated = True
            return
        match.steps += 1
        match.tail += step
        if len(match.tail) >= _CHUNK_BYTES:
            self._chunks.put(f"{match_id}.{match.chunks}", match.tail)
            match.chunks += 1
            match.tail = b""

    def end(self, match_id: int, match: StoredMatch) -> bytes:
        """Remove the replay from Redis and return it packed, or b"" if a part is missing."""
        return self._end_with_addresses(match_id, match)[0]

    def _end_with_addresses(
        self, match_id: int, match: StoredMatch
    ) -> tuple[bytes, tuple[str, ...]]:
        """Work like `end`, and also return the seats' addresses, which the replay leaves out."""
        packed = self._heads.remove(match_id) if match_id in self._heads else b""
        log = match.tail
        if match.chunks:
            keys = [f"{match_id}.{number}" for number in range(match.chunks)]
            chunks = [self._chunks.remove(key) for key in keys if key in self._chunks]
            if len(chunks) < match.chunks:
                logs.log.error("unreadable replay", match=match_id, cause="a part is missing")
                return b"", ()
            log = b"".join((*chunks, log))
        try:
            head = _decode_head(packed)
        except DecodeError as error:
            logs.log.error("unreadable replay", match=match_id, cause=str(error))
            return b"", ()
        replay = Replay(head.names, head.options, head.seed, match.steps, log, match.truncated)
        return pack(replay), head.addresses
