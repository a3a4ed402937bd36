"""Boards, and counting matches onto one. Recording and recounting share this."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import astuple
from sqlalchemy import Connection

from api_service.storage import seasons
from api_service.storage.bulk import Rows, run
from api_service.storage.names import is_named_like_a_bot
from api_service.storage.places import SORTS, places
from api_service.storage.standings import Standing, count_match
from api_service.storage.tables import BoardRow, BotRow, StandingRow
from games.contract import Placing
from shared.catalogue import KNOWN
from shared.mentions import caseless

State = Literal["shown", "counting", "placing", "placed", "stale"]
RECOUNTING: list[State] = ["counting", "placing", "placed"]


class Board(Struct):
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


_BOARDS = Rows(BoardRow, Board.__struct_fields__)
_BOTS = Rows(BotRow, ["game", "player_key"])
_RECORDS = Rows(StandingRow, Standing.__struct_fields__)
_STANDINGS = Rows(
    StandingRow,
    ["board", *Standing.__struct_fields__, "searched_as", *(f"by_{sort}" for sort in SORTS)],
)
_UNPLACED = (None,) * len(SORTS)
_KEYS_PER_READ = 10_000  # under every limit on parameters


def find(connection: Connection, **wanted: Sequence[object]) -> list[Board]:
    """Those whose named columns each hold one of the given values, oldest first."""
    return [Board(*row) for row in sorted(map(tuple, _BOARDS.find(connection, **wanted)))]


def shown(connection: Connection, season: int, game: str) -> Board | None:
    return next(iter(find(connection, season=[season], game=[game], state=["shown"])), None)


def current(connection: Connection, game: str) -> Board | None:
    return shown(connection, seasons.named(connection, None).id, game)


def create(connection: Connection, season: int, game: str, state: State) -> Board:
    last = run(connection, "SELECT max(id) FROM boards").scalar() or 0
    board = Board(last + 1, season, game, state)
    save(connection, board)
    return board


def save(connection: Connection, board: Board) -> None:
    _BOARDS.upsert(connection, [astuple(board)])


def count(
    connection: Connection, board: Board, matches: Sequence[Played]
) -> list[Sequence[float | None]]:
    """Returns the ratings after each match, by seat. The caller saves the board."""
    keys = list({key for match in matches for key in match.keys})
    standings = {one.player_key: one for one in load(connection, board, keys)}
    newcomers = [Standing(board.game, key) for key in keys if key not in standings]
    standings |= {one.player_key: one for one in newcomers}
    rules = KNOWN[board.game]
    ratings: list[Sequence[float | None]] = []
    for match in matches:
        seated = [standings[key] for key in match.keys]
        for standing, name in zip(seated, match.names, strict=True):
            standing.player = name
        if match.placings is None:
            ratings.append([None] * len(seated))
        else:
            ratings.append(count_match(rules, seated, match.placings, match.rated))
    store(connection, board, [one for one in standings.values() if one.played])
    entered = [one.player_key for one in newcomers if one.played]
    board.players += len(entered)
    note_bots(connection, board.game, [k for k in entered if is_named_like_a_bot(board.game, k)])
    return ratings


def load(connection: Connection, board: Board, keys: Sequence[str]) -> list[Standing]:
    return [
        Standing(*row)
        for at in range(0, len(keys), _KEYS_PER_READ)
        for row in _RECORDS.find(
            connection, board=[board.id], player_key=keys[at : at + _KEYS_PER_READ]
        )
    ]


def store(connection: Connection, board: Board, standings: Iterable[Standing]) -> None:
    """A board that is `counting` stays out of the lists' indexes, which cost more than the rest."""
    is_placed = board.state != "counting"
    rows = [
        (
            board.id,
            *astuple(one),
            caseless(one.player),
            *(places(one) if is_placed else _UNPLACED),
        )
        for one in sorted(standings, key=lambda one: one.player_key)
    ]
    _STANDINGS.upsert(connection, rows)


def note_bots(connection: Connection, game: str, keys: Iterable[str]) -> None:
    _BOTS.insert(connection, [(game, key) for key in keys], " ON CONFLICT DO NOTHING")
