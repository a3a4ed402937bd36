"""Frees space by dropping replays. Their matches keep their results."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from sqlalchemy import Connection, Engine

from api_service.storage.bulk import run
from api_service.storage.database import writing
from api_service.storage.recording import MATCHES

MB = 1_000_000
_REPLAYS_PER_STEP = 1000
_BYTES_PER_STEP = 4 * MB  # a step needs about so much free space itself
_OLDEST = """
SELECT c.match_id, c.spare_bytes, m.ended_ms FROM countings c JOIN matches m ON m.id = c.match_id
WHERE c.spare_bytes > 0 AND c.match_id > :after ORDER BY c.match_id LIMIT :n
"""


class Pruned(NamedTuple):
    replays: int = 0
    bytes: int = 0


class Rule(NamedTuple):
    """The oldest replay goes while either holds."""

    keep_bytes: int | None = None
    ended_before_ms: int | None = None


def replay_bytes(connection: Connection) -> int:
    return int(run(connection, "SELECT sum(replay_bytes) FROM totals").scalar() or 0)


def database_bytes(connection: Connection) -> tuple[int, int | None]:
    """Its size, and how much of that is known to be free for reuse."""
    if connection.dialect.name != "sqlite":
        return run(connection, "SELECT pg_database_size(current_database())").scalar_one(), None
    size, pages, free = (
        run(connection, f"PRAGMA {name}").scalar_one()
        for name in ("page_size", "page_count", "freelist_count")
    )
    return size * pages, size * free


def step(engine: Engine, rule: Rule) -> Pruned:
    """Drops some of what the rule asks for; nothing once it is met."""
    with engine.connect() as connection:
        if not _next(connection, rule, replay_bytes(connection)):
            return Pruned()
    with writing(engine) as connection:
        sizes = _next(connection, rule, replay_bytes(connection))
        drop_replays(connection, list(sizes), "pruned")
    _shrink(engine)
    return Pruned(len(sizes), sum(sizes.values()))


def preview(engine: Engine, rule: Rule) -> Pruned:
    """What all the steps would drop."""
    found, after = Pruned(), -1
    with engine.connect() as connection:
        stored = replay_bytes(connection)
        while sizes := _next(connection, rule, stored - found.bytes, after):
            found = Pruned(found.replays + len(sizes), found.bytes + sum(sizes.values()))
            after = max(sizes)
    return found


def _next(connection: Connection, rule: Rule, stored: int, after: int = -1) -> dict[int, int]:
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
    """Rows are deleted and written again: SQLite never merges pages whose rows only shrank."""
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
    """Gives free pages back to the disk, if the SQLite file was made so that it can."""
    if engine.dialect.name == "sqlite":
        with writing(engine) as connection:
            free = run(connection, "PRAGMA freelist_count").scalar_one()
            if run(connection, "PRAGMA auto_vacuum").scalar_one():
                cursor = connection.connection.cursor()
                for _ in range(min(free, 4096)):  # Python's driver runs it for one page a call
                    cursor.execute("PRAGMA incremental_vacuum(1)").fetchall()
                cursor.close()
