"""This module exports a tournament as CSV.

A spreadsheet must never run a player's name as a formula, so such text is escaped.
"""

import csv
import io
import re
from collections.abc import Iterator
from typing import Literal

from api_service.tournaments.schemas import Pairing, Tournament

Sheet = Literal["standings", "cross-table", "matches", "entrants"]
Row = list[str | float | None]

# This matches wherever a formula could start. A spreadsheet that is set to another separator also
# starts a cell after `;` or a tab, even inside quotes.
_BEFORE_FORMULA = re.compile(r"""(?:^|(?<=[,;\t\r\n]))(?=[\s"]*[=+\-@＝＋－＠])""")
_COUNTS = ("points", "played", "wins", "draws", "losses", "byes")
_DETAILS = (
    "absences",
    "walkovers_won",
    "walkovers_lost",
    "wins_on_time",
    "advanced_by_seed",
    "voided",
    "removed",
)


def as_csv(tournament: Tournament, sheet: Sheet) -> bytes:
    """Return one sheet as CSV, with the byte-order mark that Excel needs to read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_safe_csv_cell, row) for row in rows_of(tournament, sheet))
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


def _safe_csv_cell(cell: str | float | None) -> str | float | None:
    """Return a cell's value for CSV, with an apostrophe before anything like a formula."""
    if isinstance(cell, str):
        return _BEFORE_FORMULA.sub("'", cell.replace("\0", "\ufffd"))
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _standings(tournament: Tournament) -> Iterator[Row]:
    tie_breaks = tournament.standings[0].tie_breaks
    yield ["rank", "player", *_COUNTS, *tie_breaks, "withdrawn", *_DETAILS, "notes"]
    for row in tournament.standings:
        counts = [getattr(row, name) for name in _COUNTS]
        figures: Row = [row.rank, row.player, *counts, *row.tie_breaks.values()]
        details = [getattr(row, name) for name in _DETAILS]
        yield [*figures, _yes_or_no(row.withdrawn), *details, "; ".join(row.notes) or None]


def _cross_table(tournament: Tournament) -> Iterator[Row]:
    yield ["player", *(row.player for row in tournament.standings), "points"]
    for row, cells in zip(tournament.standings, tournament.cross_table, strict=True):
        yield [row.player, *cells, row.points]


def _matches(tournament: Tournament) -> Iterator[Row]:
    about: Row = ["round", "table", "leg", "match", "status", "reason"]
    yield [
        *about,
        "seat",
        "player",
        "result",
        "rank",
        "score",
        "absent",
        "voided",
        "advances",
        "note",
    ]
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
                result: Row = [number, seat.player, seat.verdict, seat.rank, seat.score]
                marks = [_yes_or_no(seat.absent), _yes_or_no(pairing.voided)]
                advances = pairing.advances and _yes_or_no(pairing.advances == seat.player)
                yield [*about, *result, *marks, advances, _note(pairing)]


def _note(pairing: Pairing) -> str | None:
    """Return the pairing's note. Both players' rows have it, so it must say who advances."""
    if pairing.note.startswith("advances "):
        return f"{pairing.advances} {pairing.note}"
    return pairing.note or None


def _yes_or_no(value: bool) -> str:
    return "yes" if value else "no"


def _entrants(tournament: Tournament) -> Iterator[Row]:
    about = ["seed", "player", "state", "playing_as", "awaited", "walkovers", "absences", "reason"]
    yield [*about, "walkovers_won", "walkovers_lost"]
    rows = {row.seed: row for row in tournament.standings}
    for entrant in tournament.entrants:
        awaited, row = _yes_or_no(entrant.player in tournament.waiting_for), rows[entrant.seed]
        who: Row = [entrant.seed, entrant.player, entrant.state, entrant.playing_as]
        yield [
            *who,
            awaited,
            row.walkovers,
            row.absences,
            None,
            row.walkovers_won,
            row.walkovers_lost,
        ]
    for other in tournament.left_out:
        yield [None, other.player, "left_out", None, None, None, None, other.reason, None, None]
