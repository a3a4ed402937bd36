"""This module reads running matches from the records that the game workers store in Redis.

So watching a match causes no work for a game worker.
"""

from collections.abc import Sequence
from typing import Any

import msgspec

from api_service import _schemas as schemas
from api_service.storage.names import player_key
from shared._storage.matches import StoredMatch, rules_of, started_ms
from shared._storage.packing import Unpacker
from shared.streams.layout import collection_key
from shared.streams.reader import Reader

unpack_match = Unpacker(StoredMatch)


async def live_ids(reader: Reader, game: str | None, player: str | None) -> list[int]:
    """Return the ids of the running matches, newest first, optionally of one game or player."""
    keys = [collection_key("game", name, "matches") for name in reader.layout.partitions["game"]]
    ids = [int(id_) for ids in await reader.pipeline([("HKEYS", k) for k in keys]) for id_ in ids]
    ids = [id_ for id_ in ids if game in (None, rules_of(id_).id)]
    if player is not None:
        matches = await live_matches(reader, ids)
        ids = [id_ for id_, match in matches.items() if _has_player(id_, match, player)]
    return sorted(ids, reverse=True)


async def stored_blobs(reader: Reader, ids: Sequence[int]) -> list[bytes | None]:
    partition = reader.layout.game_partition
    return await reader.pipeline(
        [("HGET", collection_key("game", str(partition(id_)), "matches"), id_) for id_ in ids]
    )


async def live_matches(reader: Reader, ids: Sequence[int]) -> dict[int, StoredMatch]:
    """Return the stored matches by id. Ids of matches that are not running are left out."""
    blobs = await stored_blobs(reader, ids)
    return {id_: unpack_match(blob) for id_, blob in zip(ids, blobs, strict=True) if blob}


def summary(match_id: int, match: StoredMatch) -> schemas.Match:
    return schemas.Match(
        id=match_id,
        game=rules_of(match_id).id,
        status="live",
        label=match.label,
        tournament=match.tournament or None,
        started_at=schemas.moment(started_ms(match_id)),
        players=[schemas.Seat(seat=seat, player=name) for seat, name in enumerate(match.players)],
    )


def public_view(match_id: int, match: StoredMatch) -> dict[str, Any]:
    rules = rules_of(match_id)
    return rules.view(msgspec.msgpack.decode(match.state, type=rules.state_type))


def _has_player(match_id: int, match: StoredMatch, player: str) -> bool:
    game = rules_of(match_id).id
    return player_key(game, player) in [player_key(game, name) for name in match.players]
