"""A tournament as CSV that a spreadsheet opens as data, whatever the players are called."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Literal

from api_service.tournaments.schemas import Tournament

Sheet = Literal["standings", "cross-table", "matches", "entrants"]
Row = list[str | float | None]

# A spreadsheet set to another separator starts a cell after `;` or a tab too, quotes or not.
_BEFORE_FORMULA = re.compile(r"""(?:^|(?<=[,;\t\r\n]))(?=[\s"]*[=+\-@＝＋－＠])""")
_COUNTS = ("points", "played", "wins", "draws", "losses", "byes")


def as_csv(tournament: Tournament, sheet: Sheet) -> bytes:
    """With a byte-order mark, without which Excel does not take it for UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(harmless, row) for row in rows_of(tournament, sheet))
    return text.getvalue().encode("utf-8-sig")


def rows_of(tournament: Tournament, sheet: Sheet) -> Iterator[Row]:
    """The first has the headings."""
    rows = {
        "standings": _standings,
        "cross-table": _cross_table,
        "matches": _matches,
        "entrants": _entrants,
    }[sheet]
    return rows(tournament)


def harmless(cell: str | float | None) -> str | float | None:
    if isinstance(cell, str):
        return _BEFORE_FORMULA.sub("'", cell.replace("\0", "\ufffd"))
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _standings(tournament: Tournament) -> Iterator[Row]:
    yield ["rank", "player", *_COUNTS, *tournament.standings[0].tie_breaks]
    for row in tournament.standings:
        counts = [getattr(row, name) for name in _COUNTS]
        yield [row.rank, row.player, *counts, *row.tie_breaks.values()]


def _cross_table(tournament: Tournament) -> Iterator[Row]:
    yield ["player", *(row.player for row in tournament.standings), "points"]
    for row, cells in zip(tournament.standings, tournament.cross_table, strict=True):
        yield [row.player, *cells, row.points]


def _matches(tournament: Tournament) -> Iterator[Row]:
    about: Row = ["round", "table", "leg", "match", "status", "reason"]
    yield [*about, "seat", "player", "result", "rank", "score"]
    for round_ in tournament.rounds:
        for one in round_.pairings:
            about = [round_.number, one.position + 1, one.leg, one.match, one.status, one.reason]
            for number, seat in enumerate(one.players, 1):
                yield [*about, number, seat.player, seat.verdict, seat.rank, seat.score]


def _entrants(tournament: Tournament) -> Iterator[Row]:
    yield ["seed", "player", "state", "playing_as", "awaited", "walkovers", "absences", "reason"]
    rows = {row.seed: row for row in tournament.standings}
    for one in tournament.entrants:
        awaited, row = "yes" if one.player in tournament.waiting_for else "no", rows[one.seed]
        who: Row = [one.seed, one.player, one.state, one.playing_as]
        yield [*who, awaited, row.walkovers, row.absences, None]
    for other in tournament.left_out:
        yield [None, other.player, "left_out", None, None, None, None, other.reason]
