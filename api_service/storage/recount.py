"""This module counts a season's matches again after the admin has corrected some of them.

Play goes on meanwhile. A recount fills a new leaderboard in short transactions. Each of them also
stores the progress, so any API process can take the next step.

The new leaderboard is in the state `counting` until it has all the matches. It is `placing` while
its standings get their sort keys and enter the indexes of the highscore lists. Once it is `placed`,
it adds the matches that have ended in the meantime. It becomes `shown` in the same transaction as
the last of those. The leaderboard that it replaces becomes `stale`, and is deleted in small steps.
"""

from itertools import groupby
from operator import itemgetter

from sqlalchemy import Connection, Engine

from api_service.storage import _leaderboards as leaderboards
from api_service.storage._leaderboards import RECOUNTING, Leaderboard, Played
from api_service.storage.bulk import Rows, run
from api_service.storage.database import widen_cache, writing
from api_service.storage.tables import SeatRow
from games.contract import Placing

ROWS_PER_STEP = 2000

_RATINGS = Rows(SeatRow, ["rating", "match_id", "seat"])
_NEXT_SEATS = """
SELECT c.match_id, c.counts, c.rated, EXISTS (SELECT 1 FROM voids v WHERE v.match_id = c.match_id),
       s.player_key, s.player, s.verdict, s.rank, s.score, s.rating
FROM countings c JOIN seats s ON s.match_id = c.match_id
WHERE c.season = :season AND c.game = :game AND c.serial > :after AND c.serial <= :last
ORDER BY c.serial, s.seat
"""


def order(connection: Connection, season: int, game: str, from_serial: int) -> None:
    """Schedule a recount of a leaderboard, because the match number `from_serial` has changed.

    If a running recount has not reached that match yet, it simply continues.
    """
    for leaderboard in leaderboards.find(
        connection, season=[season], game=[game], state=RECOUNTING
    ):
        if leaderboard.counted_to < from_serial:
            return
        leaderboard.state = "stale"
        leaderboards.save(connection, leaderboard)
    leaderboards.create(connection, season, game, "counting")


def step(engine: Engine) -> bool:
    """Do one step of the most urgent recount. Return false if there was nothing to do."""
    with engine.connect() as connection:
        if _most_urgent(connection) is None:
            return False
    with writing(engine) as connection:
        if leaderboard := _most_urgent(connection):
            widen_cache(connection)
            {"placing": _add_sort_keys, "stale": _delete_some}.get(leaderboard.state, _count)(
                connection, leaderboard
            )
    return True


def matches_left(connection: Connection) -> int | None:
    """Return how many matches still have to be recounted, or None if no recount is running."""
    recounts = leaderboards.find(connection, state=RECOUNTING)
    left = [
        _replaced_by(connection, recount).counted_to - recount.counted_to for recount in recounts
    ]
    return sum(left) if recounts else None


def _most_urgent(connection: Connection) -> Leaderboard | None:
    found = leaderboards.find(connection, state=[*RECOUNTING, "stale"])
    return min(
        found,
        key=lambda leaderboard: (leaderboard.state == "stale", -leaderboard.season),
        default=None,
    )


def _replaced_by(connection: Connection, leaderboard: Leaderboard) -> Leaderboard:
    shown = leaderboards.shown(connection, leaderboard.season, leaderboard.game)
    assert shown, "only a board with matches is recounted"
    return shown


def _count(connection: Connection, leaderboard: Leaderboard) -> None:
    shown = _replaced_by(connection, leaderboard)
    last = min(leaderboard.counted_to + ROWS_PER_STEP, shown.counted_to)
    _count_up_to(connection, leaderboard, last)
    if last == shown.counted_to and leaderboard.state == "counting":
        leaderboard.state = "placing"
    elif last == shown.counted_to:
        leaderboard.state, shown.state = "shown", "stale"
        leaderboards.save(connection, shown)
    leaderboards.save(connection, leaderboard)


def _count_up_to(connection: Connection, leaderboard: Leaderboard, last: int) -> None:
    where = {
        "season": leaderboard.season,
        "game": leaderboard.game,
        "after": leaderboard.counted_to,
        "last": last,
    }
    rows = run(connection, _NEXT_SEATS, **where).all()
    matches, stored = [], []
    changed: list[tuple[float | None, int, int]] = []
    for (id_, counts, rated, voided), seats in groupby(rows, itemgetter(0, 1, 2, 3)):
        *_, keys, names, verdicts, ranks, scores, ratings = zip(*seats, strict=True)
        if voided:
            changed += [(None, id_, seat) for seat, old in enumerate(ratings) if old is not None]
        else:
            placings = list(map(Placing, verdicts, ranks, scores)) if counts else None
            matches.append(Played(keys, names, placings, rated))
            stored.append((id_, ratings))
    for (id_, ratings), after in zip(
        stored, leaderboards.count(connection, leaderboard, matches), strict=True
    ):
        changed += [(new, id_, seat) for seat, new in enumerate(after) if new != ratings[seat]]
    _RATINGS.update(connection, changed)
    leaderboard.counted_to = last


def _add_sort_keys(connection: Connection, leaderboard: Leaderboard) -> None:
    keys = _next_keys(connection, leaderboard, leaderboard.placed_to)
    leaderboards.store(connection, leaderboard, leaderboards.load(connection, leaderboard, keys))
    if len(keys) < ROWS_PER_STEP:
        leaderboard.state, leaderboard.placed_to = "placed", None
    else:
        leaderboard.placed_to = keys[-1]
    leaderboards.save(connection, leaderboard)


def _delete_some(connection: Connection, leaderboard: Leaderboard) -> None:
    if keys := _next_keys(connection, leaderboard, None):
        delete = "DELETE FROM standings WHERE board = :id AND player_key <= :last"
        run(connection, delete, id=leaderboard.id, last=keys[-1])
    if len(keys) < ROWS_PER_STEP:
        run(connection, "DELETE FROM boards WHERE id = :id", id=leaderboard.id)


def _next_keys(connection: Connection, leaderboard: Leaderboard, after: str | None) -> list[str]:
    later = "" if after is None else "AND player_key > :after"
    sql = f"SELECT player_key FROM standings WHERE board = :id {later} ORDER BY player_key LIMIT :n"
    return list(run(connection, sql, id=leaderboard.id, after=after, n=ROWS_PER_STEP).scalars())
