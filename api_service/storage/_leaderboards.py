"""Boards, and counting matches onto one. Recording and recounting share this."""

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

State = Literal["shown", "counting", "placing", "placed", "stale"]
RECOUNTING: list[State] = ["counting", "placing", "placed"]


class Leaderboard(Struct):
    id: int
    season: int
    game: str
    state: State
    players: int = 0
    counted_to: int = 0
    placed_to: str | None = None


class Played(NamedTuple):
    """A match as a board sees it. Each list is by seat."""

    keys: Sequence[str]
    names: Sequence[str]
    placings: Sequence[Placing] | None  # None if it counts for nobody
    rated: bool


_LEADERBOARDS = Rows(_LeaderboardRow, Leaderboard.__struct_fields__)
_BOTS = Rows(BotRow, ["game", "player_key"])
_RECORDS = Rows(StandingRow, Standing.__struct_fields__)
_STANDINGS = Rows(
    StandingRow,
    ["board", *Standing.__struct_fields__, "searched_as", *(f"by_{sort}" for sort in SORTS)],
)
_UNPLACED = (None,) * len(SORTS)
_KEYS_PER_READ = 10_000  # under every limit on parameters


def find(connection: Connection, **wanted: Sequence[object]) -> list[Leaderboard]:
    """Those whose named columns each hold one of the given values, oldest first."""
    return [
        Leaderboard(*row) for row in sorted(map(tuple, _LEADERBOARDS.find(connection, **wanted)))
    ]


def shown(connection: Connection, season: int, game: str) -> Leaderboard | None:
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
    """Returns the ratings after each match, by seat. The caller saves the board."""
    keys = list({key for match in matches for key in match.keys})
    standings = {one.player_key: one for one in load(connection, leaderboard, keys)}
    newcomers = [Standing(leaderboard.game, key) for key in keys if key not in standings]
    standings |= {one.player_key: one for one in newcomers}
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
    store(connection, leaderboard, [one for one in standings.values() if one.played])
    entered = [one.player_key for one in newcomers if one.played]
    leaderboard.players += len(entered)
    note_bots(
        connection,
        leaderboard.game,
        [k for k in entered if is_named_like_a_bot(leaderboard.game, k)],
    )
    return ratings


def load(connection: Connection, leaderboard: Leaderboard, keys: Sequence[str]) -> list[Standing]:
    return [
        Standing(*row)
        for at in range(0, len(keys), _KEYS_PER_READ)
        for row in _RECORDS.find(
            connection, board=[leaderboard.id], player_key=keys[at : at + _KEYS_PER_READ]
        )
    ]


def store(connection: Connection, leaderboard: Leaderboard, standings: Iterable[Standing]) -> None:
    """A board that is `counting` stays out of the lists' indexes, which cost more than the rest."""
    is_placed = leaderboard.state != "counting"
    rows = [
        (
            leaderboard.id,
            *astuple(one),
            caseless(one.player),
            *(sort_keys(one) if is_placed else _UNPLACED),
        )
        for one in sorted(standings, key=lambda one: one.player_key)
    ]
    _STANDINGS.upsert(connection, rows)


def note_bots(connection: Connection, game: str, keys: Iterable[str]) -> None:
    _BOTS.insert(connection, [(game, key) for key in keys], " ON CONFLICT DO NOTHING")
