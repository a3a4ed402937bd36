"""This module frees space by pruning (deleting) old replays. The matches keep their results."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from sqlalchemy import Connection, Engine

from api_service.storage.bulk import run
from api_service.storage.database import writing
from api_service.storage.recording import MATCHES

MB = 1_000_000
_REPLAYS_PER_STEP = 1000
_BYTES_PER_STEP = 4 * MB  # A step itself needs about this much free space.
_OLDEST = """
SELECT c.match_id, c.spare_bytes, m.ended_ms FROM countings c JOIN matches m ON m.id = c.match_id
WHERE c.spare_bytes > 0 AND c.match_id > :after ORDER BY c.match_id LIMIT :n
"""


class Pruned(NamedTuple):
    replays: int = 0
    bytes: int = 0


class Rule(NamedTuple):
    """This rule says which replays to delete.

    The oldest replay is deleted as long as all replays together exceed `keep_bytes`, or its match
    ended before `ended_before_ms`.
    """

    keep_bytes: int | None = None
    ended_before_ms: int | None = None


def replay_bytes(connection: Connection) -> int:
    return int(run(connection, "SELECT sum(replay_bytes) FROM totals").scalar() or 0)


def database_bytes(connection: Connection) -> tuple[int, int | None]:
    """Return the database's size, and how much of it is free for reuse (None if unknown)."""
    if connection.dialect.name != "sqlite":
        return run(connection, "SELECT pg_database_size(current_database())").scalar_one(), None
    size, pages, free = (
        run(connection, f"PRAGMA {name}").scalar_one()
        for name in ("page_size", "page_count", "freelist_count")
    )
    return size * pages, size * free


def step(engine: Engine, rule: Rule) -> Pruned:
    """Delete the next few replays that the rule asks for, or none if the rule is satisfied."""
    with engine.connect() as connection:
        if not _next_to_prune(connection, rule, replay_bytes(connection)):
            return Pruned()
    with writing(engine) as connection:
        sizes = _next_to_prune(connection, rule, replay_bytes(connection))
        drop_replays(connection, list(sizes), "pruned")
    _shrink(engine)
    return Pruned(len(sizes), sum(sizes.values()))


def preview(engine: Engine, rule: Rule) -> Pruned:
    """Return how much all the steps together would delete, without deleting anything."""
    found, after = Pruned(), -1
    with engine.connect() as connection:
        stored = replay_bytes(connection)
        while sizes := _next_to_prune(connection, rule, stored - found.bytes, after):
            found = Pruned(found.replays + len(sizes), found.bytes + sum(sizes.values()))
            after = max(sizes)
    return found


def _next_to_prune(
    connection: Connection, rule: Rule, stored: int, after: int = -1
) -> dict[int, int]:
    sizes, freed = {}, 0
    for id_, size, ended_ms in run(connection, _OLDEST, after=after, n=_REPLAYS_PER_STEP).all():
        is_too_much = rule.keep_bytes is not None and stored - freed > rule.keep_bytes
        is_too_old = rule.ended_before_ms is not None and ended_ms < rule.ended_before_ms
        if freed >= _BYTES_PER_STEP or not (is_too_much or is_too_old):
            break
        sizes[id_] = size
        freed += size
    return sizes


def drop_replays(
    connection: Connection, ids: Sequence[int], why: Literal["pruned", "erased"]
) -> None:
    """Delete the replays of these matches, and record why.

    The rows are deleted and inserted again, because SQLite never merges pages whose rows have only
    become smaller.
    """
    if not ids:
        return
    rows = sorted(map(tuple, MATCHES.find(connection, id=ids)))
    run(connection, "DELETE FROM matches WHERE id IN :ids", ids=list(ids))
    MATCHES.insert(connection, [(*row[:-1], b"") for row in rows])
    mark = "UPDATE countings SET spare_bytes = 0, dropped = :why WHERE match_id IN :ids"
    run(connection, mark, why=why, ids=list(ids))
    freed = Counter[tuple[str, str]]()
    for _, game, status, *_, replay in rows:
        freed[game, status] += len(replay)
    for (game, status), size in freed.items():
        less = "replay_bytes = replay_bytes - :size WHERE game = :game AND status = :status"
        run(connection, f"UPDATE totals SET {less}", size=size, game=game, status=status)


def _shrink(engine: Engine) -> None:
    """Give free pages back to the disk, if the SQLite file was created with `auto_vacuum`."""
    if engine.dialect.name == "sqlite":
        with writing(engine) as connection:
            free = run(connection, "PRAGMA freelist_count").scalar_one()
            if run(connection, "PRAGMA auto_vacuum").scalar_one():
                cursor = connection.connection.cursor()
                for _ in range(min(free, 4096)):  # Python's driver frees only one page per call.
                    cursor.execute("PRAGMA incremental_vacuum(1)").fetchall()
                cursor.close()
