"""These functions write the files that bring each team its secrets: a sheet, and slips to print.

The command line and the admin's routes both use them, so both give the same files.
"""

import csv
import io
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from api_service.tournaments.sheets import _safe_csv_cell
from shared._class_lists.headings import heading_key
from shared._names.mentions import caseless

_STYLE = """
body { font: 11pt/1.4 sans-serif; margin: 0; color: black; background: white; }
section { break-inside: avoid; border-bottom: 1px dashed gray; padding: 7mm 10mm; }
h2 { margin: 0 0 2mm; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 1mm 5mm; margin: 0; }
dd { font: 13pt monospace; margin: 0; overflow-wrap: anywhere; }
p { margin: 2mm 0 0; }
"""
_HOW_TO_USE = (
    "Type the login wherever your client asks for a name. Open the page and enter the token to see "
    "your matches and why a line was refused. Keep both secret."
)


class Secrets(NamedTuple):
    name: str
    login: str
    token: str


def sheet(
    teams: Sequence[Secrets],
    headings: Sequence[str] = (),
    rows: Sequence[tuple[str, Sequence[str]]] = (),
) -> bytes:
    """Return a CSV file for a mail merge.

    `headings` and `rows` are the class list's other columns, and each row's name and other cells. A
    team gets one line for each of its rows, so that every member gets a mail.
    """
    members: dict[str, list[Sequence[str]]] = {}
    for name, cells in rows:
        members.setdefault(caseless(name), []).append(cells)
    lines = [_unique([*Secrets._fields, *headings])]
    for team in teams:
        for cells in members.get(caseless(team.name), [[""] * len(headings)]):
            lines.append([*team, *cells])
    text = io.StringIO()
    csv.writer(text).writerows(map(_safe_csv_cell, line) for line in lines)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _unique(headings: Sequence[str]) -> list[str]:
    """Add a number to each repeated heading, because a mail merge finds a column by its heading."""
    found: dict[str, str] = {}
    for place, heading in enumerate(headings, 1):
        text = heading = heading or f"column {place}"
        number = 1
        while heading_key(text) in found:
            number += 1
            text = f"{heading} {number}"
        found[heading_key(text)] = text
    return list(found.values())


def slips(teams: Sequence[Secrets], server_url: str) -> bytes:
    """Return an HTML page that needs no other file, with a slip for each team."""
    page = escape(f"{server_url.rstrip('/')}/team")
    sections = "".join(
        f"<section>\n<h2>{escape(team.name)}</h2>\n<dl>\n"
        f"<dt>Login</dt><dd>{escape(team.login)}</dd>\n"
        f"<dt>Page</dt><dd>{page}</dd>\n"
        f"<dt>Token</dt><dd>{escape(team.token)}</dd>\n"
        f"</dl>\n<p>{_HOW_TO_USE}</p>\n</section>\n"
        for team in teams
    )
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f"<title>Parlour: the teams' logins</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n{sections}</body>\n</html>\n"
    ).encode(errors="replace")
