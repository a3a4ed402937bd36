"""This module shows a tournament in the terminal.

Players' names are passed to Rich as `Text`, so that Rich does not read them as markup.
"""

import time
from collections.abc import Iterator
from typing import Any

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from shared._network.api_client import AdminClient, ServerUnavailable

Tournament = dict[str, Any]  # This is the answer of `GET /api/tournaments/{id}`.

_POLL_S = 0.5
_LEADERS = 10
_NAMES_SHOWN = 8
_COUNTS = ("points", "played", "wins", "draws", "losses")
_PAUSES = {
    "outage": " after an outage",
    "absence": " while fewer than half are connected (see `resume --force`)",
    "busy": " for another match (see `resume --force`)",
    "capacity": " while the server has no room for new matches (its log says why)",
}
_EXCLUSIONS = {
    "busy": "in a match",
    "admin": "an admin",
    "not_listed": "not listed",
    "unnamed": "no name",
    "one_match_bot": "a bot for one match",
}


def show(tournament: Tournament) -> None:
    console = Console()
    console.print(_headline(tournament), soft_wrap=True)
    console.print(_standings(tournament["standings"]))
    for line in _remarks(tournament):
        console.print(line, soft_wrap=True)


def show_connections(connections: list[dict[str, Any]]) -> None:
    table = Table("Number", "Protocol", "Name", "Address", "Plays for", "Could be", box=None)
    for one in connections:
        candidates = ", ".join(candidate["player"] for candidate in one["could_be"])
        cells = (one["realm"], one["player"], one["address"], one["entrant"] or "", candidates)
        table.add_row(str(one["connection"]), *map(_plain, cells))
    Console().print(table if connections else "Nobody is connected.")


def watch(client: AdminClient, tournament: Tournament) -> None:
    """Show the tournament until it is over.

    A terminal gets a live display. A file or a pipe gets a line for each round and each change.
    """
    console = Console()
    if console.is_terminal:
        with Live(console=console, transient=True, auto_refresh=False) as live:
            for is_away in _updates(client, tournament):
                progress = tournament["progress"]
                bar = ProgressBar(progress["total"], progress["done"], width=60)
                leaders = _standings(tournament["standings"][:_LEADERS])
                live.update(
                    Group(_headline(tournament, is_away), bar, "", leaders, *_remarks(tournament)),
                    refresh=True,
                )
    else:
        shown, remarked = None, []
        for is_away in _updates(client, tournament):
            stage = (
                tournament["progress"]["round"],
                tournament["status"],
                tournament["waiting_for"],
                is_away,
            )
            if stage != shown:
                console.print(_headline(tournament, is_away), soft_wrap=True)
            remarks = _remarks(tournament)
            for line in remarks:
                if line not in remarked:
                    console.print(line, soft_wrap=True)
            shown, remarked = stage, remarks
    show(tournament)


def _updates(client: AdminClient, tournament: Tournament) -> Iterator[bool]:
    """Update `tournament` until it is over. Each time, yield whether the server is unreachable."""
    is_away = False
    while not tournament["ended_at"]:
        yield is_away
        time.sleep(_POLL_S)
        try:
            tournament |= client.get(f"/api/tournaments/{tournament['id']}?rounds=none")
            is_away = False
        except ServerUnavailable:
            is_away = True


def _headline(tournament: Tournament, is_away: bool = False) -> Text:
    state = "the server is away" if is_away else tournament["status"]
    state += _PAUSES.get(tournament["paused_by"], "")
    if names := tournament["waiting_for"]:
        state += f", waiting for {_some(names)}"
    clock = f", {seconds:g} s a turn" if (seconds := tournament["turn_seconds"]) else ""
    about = "Tournament {id} ({game}, {format}".format_map(tournament) + f"{clock}): "
    progress = "round {round} of {rounds}, {done} of {total} matches, "
    return _plain(about + progress.format_map(tournament["progress"]) + state)


def _remarks(tournament: Tournament) -> list[Text]:
    """Return notes on what the standings do not show. An older server lacks these fields."""
    entrants, rows = tournament.get("entrants", ()), tournament["standings"]
    topics = {
        "Left out": [
            f"{one['player']} ({_EXCLUSIONS[one['reason']]})"
            for one in tournament.get("left_out", ())
        ],
        "Not connected": tournament.get("not_connected", []),
        "Unresponsive": [one["player"] for one in entrants if one["state"] == "unresponsive"],
        "Withdrawn": [one["player"] for one in entrants if one["state"] == "withdrawn"],
        "Under another name": [
            "{player} as {playing_as}".format_map(one) for one in entrants if one["playing_as"]
        ],
        "Recognised only by the address (confirm with `assign`, or undo with `unassign`)": [
            "{guessed_client} for {player}".format_map(one)
            for one in entrants
            if one.get("guessed_client") and one["state"] != "withdrawn"
        ],
    }
    lines = [f"{topic}: {', '.join(names)}" for topic, names in topics.items() if names]
    for row in rows:
        if notes := [note for note in row.get("notes", ()) if note != "withdrawn"]:
            lines.append(f"Notes on {row['player']}: {'; '.join(notes)}")
    return list(map(_plain, lines))


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" * (len(names) > _NAMES_SHOWN)
    return ", ".join(names[:_NAMES_SHOWN]) + more


def _standings(rows: list[dict[str, Any]]) -> Table:
    table = Table("Rank", "Player", *(name.title() for name in _COUNTS), box=None)
    for column in table.columns:
        column.justify = "left" if column.header == "Player" else "right"
    for row in rows:
        table.add_row(str(row["rank"]), _plain(row["player"]), *(f"{row[n]:g}" for n in _COUNTS))
    return table


def _plain(text: str) -> Text:
    """Replace control characters. Some protocols allow a terminal's escape codes in a name."""
    return Text("".join(letter if letter.isprintable() else "?" for letter in text))
