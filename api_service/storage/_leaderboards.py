"""This module stores leaderboards, and adds the results of matches to them.

A leaderboard holds the standings of one game in one season. Both the recording of new results and
the recount after a correction use this code.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import astuple
from sqlalchemy import Connection

from api_service.storage import seasons
from api_service.storage._sort_keys import SORTS, sort_keys
from api_service.storage.bulk import Rows, run
from api_service.storage.names import is_named_like_a_bot
from api_service.storage.standings import Standing, count_match
from api_service.storage.tables import BotRow, StandingRow, _LeaderboardRow
from games.contract import Placing
from shared._games.catalogue import KNOWN
from shared._names.mentions import caseless

# A recount goes from `counting` (adding matches) through `placing` (writing sort keys) and `placed`
# to `shown`. The replaced leaderboard is then `stale`. The module `recount` has the details.
State = Literal["shown", "counting", "placing", "placed", "stale"]
RECOUNTING: list[State] = ["counting", "placing", "placed"]


class Leaderboard(Struct):
    """This is a row of the table `boards`. `tables._LeaderboardRow` explains its fields."""

    id: int
    season: int
    game: str
    state: State
    players: int = 0
    counted_to: int = 0
    placed_to: str | None = None


class Played(NamedTuple):
    """This is what a leaderboard needs to know of a match. Each list has one item per seat."""

    keys: Sequence[str]
    names: Sequence[str]
    placings: Sequence[Placing] | None  # This is None if the match does not count.
    rated: bool


_LEADERBOARDS = Rows(_LeaderboardRow, Leaderboard.__struct_fields__)
_BOTS = Rows(BotRow, ["game", "player_key"])
_STANDINGS_TO_READ = Rows(StandingRow, Standing.__struct_fields__)
_STANDINGS_TO_WRITE = Rows(
    StandingRow,
    ["board", *Standing.__struct_fields__, "searched_as", *(f"by_{sort}" for sort in SORTS)],
)
_NO_SORT_KEYS = (None,) * len(SORTS)
_KEYS_PER_READ = 10_000  # This is below every database's limit on parameters.


def find(connection: Connection, **wanted: Sequence[object]) -> list[Leaderboard]:
    """Return the leaderboards in which each named column has one of the given values.

    The oldest leaderboard comes first.
    """
    return [
        Leaderboard(*row) for row in sorted(map(tuple, _LEADERBOARDS.find(connection, **wanted)))
    ]


def shown(connection: Connection, season: int, game: str) -> Leaderboard | None:
    """Return the leaderboard that users see for this season and game, if there is one."""
    return next(iter(find(connection, season=[season], game=[game], state=["shown"])), None)


def current(connection: Connection, game: str) -> Leaderboard | None:
    return shown(connection, seasons.named(connection, None).id, game)


def create(connection: Connection, season: int, game: str, state: State) -> Leaderboard:
    last = run(connection, "SELECT max(id) FROM boards").scalar() or 0
    leaderboard = Leaderboard(last + 1, season, game, state)
    save(connection, leaderboard)
    return leaderboard


def save(connection: Connection, leaderboard: Leaderboard) -> None:
    _LEADERBOARDS.upsert(connection, [astuple(leaderboard)])


def count(
    connection: Connection, leaderboard: Leaderboard, matches: Sequence[Played]
) -> list[Sequence[float | None]]:
    """Add the matches to the standings, and return each seat's rating after each match.

    The caller must save the leaderboard.
    """
    keys = list({key for match in matches for key in match.keys})
    standings = {standing.player_key: standing for standing in load(connection, leaderboard, keys)}
    newcomers = [Standing(leaderboard.game, key) for key in keys if key not in standings]
    standings |= {standing.player_key: standing for standing in newcomers}
    rules = KNOWN[leaderboard.game]
    ratings: list[Sequence[float | None]] = []
    for match in matches:
        seated = [standings[key] for key in match.keys]
        for standing, name in zip(seated, match.names, strict=True):
            standing.player = name
        if match.placings is None:
            ratings.append([None] * len(seated))
        else:
            ratings.append(count_match(rules, seated, match.placings, match.rated))
    store(connection, leaderboard, [standing for standing in standings.values() if standing.played])
    added_keys = [standing.player_key for standing in newcomers if standing.played]
    leaderboard.players += len(added_keys)
    note_bots(
        connection,
        leaderboard.game,
        [k for k in added_keys if is_named_like_a_bot(leaderboard.game, k)],
    )
    return ratings


def load(connection: Connection, leaderboard: Leaderboard, keys: Sequence[str]) -> list[Standing]:
    return [
        Standing(*row)
        for at in range(0, len(keys), _KEYS_PER_READ)
        for row in _STANDINGS_TO_READ.find(
            connection, board=[leaderboard.id], player_key=keys[at : at + _KEYS_PER_READ]
        )
    ]


def store(connection: Connection, leaderboard: Leaderboard, standings: Iterable[Standing]) -> None:
    """Write standings to a leaderboard.

    In the state `counting` they get no sort keys. That keeps them out of the indexes of the
    highscore lists, which cost more to update than all the rest.
    """
    has_sort_keys = leaderboard.state != "counting"
    rows = [
        (
            leaderboard.id,
            *astuple(standing),
            caseless(standing.player),
            *(sort_keys(standing) if has_sort_keys else _NO_SORT_KEYS),
        )
        for standing in sorted(standings, key=lambda standing: standing.player_key)
    ]
    _STANDINGS_TO_WRITE.upsert(connection, rows)


def note_bots(connection: Connection, game: str, keys: Iterable[str]) -> None:
    _BOTS.insert(connection, [(game, key) for key in keys], " ON CONFLICT DO NOTHING")
