"""This module exports a tournament as CSV.

A spreadsheet must never run a player's name as a formula, so such text is escaped.
"""

import csv
import io
import re
from collections.abc import Iterator
from typing import Literal

from api_service.tournaments.schemas import Tournament

Sheet = Literal["standings", "cross-table", "matches", "entrants"]
Row = list[str | float | None]

# This matches wherever a formula could start. A spreadsheet that is set to another separator also
# starts a cell after `;` or a tab, even inside quotes.
_BEFORE_FORMULA = re.compile(r"""(?:^|(?<=[,;\t\r\n]))(?=[\s"]*[=+\-@＝＋－＠])""")
_COUNTS = ("points", "played", "wins", "draws", "losses", "byes")


def as_csv(tournament: Tournament, sheet: Sheet) -> bytes:
    """Return one sheet as CSV, with the byte-order mark that Excel needs to read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(harmless, row) for row in rows_of(tournament, sheet))
    return text.getvalue().encode("utf-8-sig")


def rows_of(tournament: Tournament, sheet: Sheet) -> Iterator[Row]:
    """Return the rows of one sheet. The first row holds the headings."""
    rows = {
        "standings": _standings,
        "cross-table": _cross_table,
        "matches": _matches,
        "entrants": _entrants,
    }[sheet]
    return rows(tournament)


def harmless(cell: str | float | None) -> str | float | None:
    """Return a cell's value for CSV, with an apostrophe before anything like a formula."""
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
        for pairing in round_.pairings:
            about = [
                round_.number,
                pairing.position + 1,
                pairing.leg,
                pairing.match,
                pairing.status,
                pairing.reason,
            ]
            for number, seat in enumerate(pairing.players, 1):
                yield [*about, number, seat.player, seat.verdict, seat.rank, seat.score]


def _entrants(tournament: Tournament) -> Iterator[Row]:
    yield ["seed", "player", "state", "playing_as", "awaited", "walkovers", "absences", "reason"]
    rows = {row.seed: row for row in tournament.standings}
    for entrant in tournament.entrants:
        awaited, row = (
            "yes" if entrant.player in tournament.waiting_for else "no",
            rows[entrant.seed],
        )
        who: Row = [entrant.seed, entrant.player, entrant.state, entrant.playing_as]
        yield [*who, awaited, row.walkovers, row.absences, None]
    for other in tournament.left_out:
        yield [None, other.player, "left_out", None, None, None, None, other.reason]
