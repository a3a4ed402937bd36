"""This module erases a player's name from SQL.

One transaction removes the name from seats, standings and tournaments, and voids its matches
permanently, so that they do not count. A name can also appear in a match in which it has no
result: the player left its seat to another, or watched, or is mentioned in the table's name. So
afterwards every match is searched, in short steps, and the replays that contain the name are
deleted.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, takewhile

from sqlalchemy import Connection, Engine

from api_service.storage import _leaderboards as leaderboards
from api_service.storage import tournaments, voiding
from api_service.storage._name_search import NameSearch
from api_service.storage.bulk import run
from api_service.storage.database import writing
from api_service.storage.names import ERASED, ERASED_KEY, storable
from api_service.storage.pruning import MB, drop_replays

MATCHES_PER_STEP = 2000
_BYTES_PER_STEP = 4 * MB
_IS_THIS_PLAYER = "player_key = :key AND game = :game"
_SIZES = "SELECT id, length(replay) FROM matches WHERE id > :after ORDER BY id LIMIT :n"
_MATCHES = """
SELECT id, game, label, tournament, replay,
       EXISTS (SELECT 1 FROM voids v WHERE v.match_id = m.id AND v.cause = :erased) AS had_seat
FROM matches m WHERE id > :after AND id <= :last
"""


def begin(engine: Engine, name: str) -> int:
    """Start erasing a name, and return the number of matches in which it had a seat."""
    name_search = NameSearch(name)
    with writing(engine) as connection:
        matches = sum(
            _erase_from_game(connection, game, key) for game, key in name_search.keys.items()
        )
        tournaments.rewrite(connection, name_search.without)
        id_ = (run(connection, "SELECT max(id) FROM erasures").scalar() or 0) + 1
        insert = "INSERT INTO erasures (id, player, searched_to) VALUES (:id, :name, -1)"
        run(connection, insert, id=id_, name=storable(name))
        return matches


def _erase_from_game(connection: Connection, game: str, key: str) -> int:
    values = {"key": key, "game": game}
    seats = "FROM seats s JOIN countings c ON c.match_id = s.match_id"
    seats += " WHERE s.player_key = :key AND s.game = :game"
    matches = voiding.order_recounts(connection, seats, values)
    voids = f"SELECT match_id, {voiding.BY_ERASURE} FROM seats WHERE {_IS_THIS_PLAYER}"
    run(connection, f"INSERT INTO voids (match_id, cause) {voids} ON CONFLICT DO NOTHING", **values)
    changes = "player = :shown, player_key = :nobody, address = NULL"
    nameless = f"UPDATE seats SET {changes} WHERE {_IS_THIS_PLAYER}"
    run(connection, nameless, shown=ERASED, nobody=ERASED_KEY, **values)
    run(connection, f"DELETE FROM bots WHERE {_IS_THIS_PLAYER}", **values)
    for leaderboard in leaderboards.find(connection, game=[game]):
        delete = "DELETE FROM standings WHERE board = :board AND player_key = :key"
        leaderboard.players -= run(connection, delete, board=leaderboard.id, key=key).rowcount
        leaderboards.save(connection, leaderboard)
    return matches


def names_left(connection: Connection) -> int:
    return int(run(connection, "SELECT count(*) FROM erasures").scalar_one())


def step(engine: Engine, on_dropping: Callable[[Connection, Sequence[int]], None]) -> bool:
    """Search the next few matches for an erased name. Return false if there was nothing to do."""
    oldest = "SELECT id, player, searched_to FROM erasures ORDER BY id LIMIT 1"
    with engine.connect() as connection:
        erasure = run(connection, oldest).first()
        if erasure is None:
            return False
        id_, name, after = erasure
        last = _end_of_step(connection, after)
        found = list(_search(connection, NameSearch(name), after, last))
    with writing(engine) as connection:
        # Another API process has already done this step.
        if run(connection, oldest).first() != erasure:
            return True
        if labels := [match for match, in_label, _ in found if in_label]:
            run(connection, "UPDATE matches SET label = '' WHERE id IN :ids", ids=labels)
        if ids := [match for match, _, _ in found]:
            on_dropping(connection, ids)
            # A seat that was taken over has the earlier player's address too.
            shared_seats = "match_id IN :ids AND address LIKE :several"
            forget = f"UPDATE seats SET address = NULL WHERE {shared_seats}"
            run(connection, forget, ids=ids, several="% %")
        drop_replays(connection, [match for match, _, in_replay in found if in_replay], "erased")
        if last == after:
            run(connection, "DELETE FROM erasures WHERE id = :id", id=id_)
        else:
            run(connection, "UPDATE erasures SET searched_to = :to WHERE id = :id", to=last, id=id_)
    if last == after and engine.dialect.name == "sqlite":
        # SQLite's write-ahead log still holds the old pages with the name.
        with engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
    return True


def _end_of_step(connection: Connection, after: int) -> int:
    sizes = run(connection, _SIZES, after=after, n=MATCHES_PER_STEP).all()
    sums = accumulate(size for _, size in sizes[1:])
    more = sum(1 for _ in takewhile(lambda size: size < _BYTES_PER_STEP, sums))
    return int(sizes[more].id) if sizes else after


def _search(
    connection: Connection, name_search: NameSearch, after: int, last: int
) -> Iterator[tuple[int, bool, bool]]:
    """Yield each match that has the name, as (id, is in the label, is in the replay)."""
    rows = run(connection, _MATCHES, after=after, last=last, erased=voiding.BY_ERASURE)
    for id_, game, label, tournament, replay, had_seat in rows:
        # The admin wrote a tournament's labels, so erasing one player's name must not clear them
        # all.
        in_label = not tournament and label in name_search.mentions
        in_replay = bool(replay) and (
            had_seat
            or (in_label and label.encode() in replay)
            or name_search.are_in_match(game, (), replay)
        )
        if in_label or in_replay or had_seat:
            yield id_, in_label, in_replay
