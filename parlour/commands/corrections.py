"""This module has the commands `parlour void` and `parlour erase`."""

import time
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from parlour.remote import Url, address, client_for, counted, print_table, printable
from shared.errors import SetupError

if TYPE_CHECKING:
    from shared._network.api_client import AdminClient

Undo = Annotated[bool, typer.Option("--undo", help="Have it count again.")]
Wait = Annotated[bool, typer.Option(help="Until the highscores show it.")]
_OTHER_PLACES = "chat, refused lines, replays or tournaments"
_Standings = Annotated[
    bool, typer.Option("--standings", help="Also remove it from a tournament's standings.")
]
_DryRun = Annotated[bool, typer.Option("--dry-run", help="Only say what would change.")]
void = typer.Typer(no_args_is_help=True, help="Take matches out of the highscores, or undo that.")


@void.command()
def match(
    id_: Annotated[int, typer.Argument(min=0, metavar="ID")],
    undo: Undo = False,
    wait: Wait = True,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
    standings: _Standings = False,
    dry_run: _DryRun = False,
) -> None:
    """Take one match out of the highscores. The match stays stored."""
    client = client_for(url, data_dir, config)
    _void(client, f"matches/{id_}", {}, undo=undo, standings=standings, dry_run=dry_run, wait=wait)


@void.command()
def player(
    name: str,
    game: Annotated[str | None, typer.Option(help="Default: all.")] = None,
    season: Annotated[str | None, typer.Option(help="Its id or name. Default: all.")] = None,
    undo: Undo = False,
    wait: Wait = True,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
    standings: _Standings = False,
    dry_run: _DryRun = False,
) -> None:
    """Take all matches that a name has played so far out of the highscores."""
    client = client_for(url, data_dir, config)
    order = {"player": name, "game": game, "season": season}
    _void(client, "players", order, undo=undo, standings=standings, dry_run=dry_run, wait=wait)


def _void(
    client: "AdminClient",
    subject: str,
    order: dict[str, Any],
    *,
    undo: bool,
    standings: bool,
    dry_run: bool,
    wait: bool,
) -> None:
    path = f"/api/admin/{subject}/{'unvoid' if undo else 'void'}"
    if dry_run:
        # An older server ignores `dry_run`, and would really void the matches.
        if "tournaments_pending" not in str(client.get("/openapi.json")["components"]):
            raise SetupError("This server is too old for --dry-run.")
        answer = client.post(address(path, dry_run=True), order)
        print(f"Would {'restore' if undo else 'void'} {_share(answer)}.")
        for one in answer["tournaments"]:
            print(f"Tournament {one['id']} has {one['matches']:,} of these matches.")
        return
    answer = client.post(address(path, standings=standings), order)
    lines = [_effect_on(one, undo=undo) for one in answer.get("tournaments", ())]
    if answer.get("tournaments_pending"):
        lines.append("A running tournament will show this when its lobby answers again.")
    summary = f"{'Restored' if undo else 'Voided'} {_share(answer)}."
    _report(client, "\n".join([summary, *lines]), answer, wait)


def _effect_on(tournament: dict[str, Any], *, undo: bool) -> str:
    name = f"Tournament {tournament['id']}"
    if tournament["format"] == "knockout":
        return f"{name} is a knockout, so its results stay as they are."
    if removed := tournament["removed"]:
        return f"{name} leaves {counted(removed, 'match', 'matches')} out of its standings."
    if undo:
        return f"{name} counts {counted(tournament['matches'], 'match', 'matches')} of these."
    return f"{name} keeps the points. To remove them, repeat this with --standings."


def _share(answer: dict[str, Any]) -> str:
    return f"{answer['changed']:,} of {counted(answer['matches'], 'match', 'matches')}"


@void.command("list")
def list_voided(url: Url = "", data_dir: DataDir = None, config: ConfigFile = None) -> None:
    """List the newest voided matches."""
    found = client_for(url, data_dir, config).get(address("/api/matches", voided=True, limit=100))
    rows = [
        (one["id"], one["game"], ", ".join(seat["player"] for seat in one["players"]))
        for one in found["matches"]
    ]
    print_table(("id", "game", "players"), rows, text=["game", "players"])
    print(f"{len(rows)} of {found['total']:,}.")


def erase(
    name: str,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    wait: Wait = True,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Erase a name from all that is stored. Its matches then do not count."""
    client = client_for(url, data_dir, config)
    nobody = f"Nobody called {name!r} has a stored match; check the spelling."
    if not yes:
        if total := client.get(address("/api/matches", player=name, limit=1))["total"]:
            matches = counted(total, "match", "matches")
            question = f"{printable(name)} has {matches}. Erase the name for good?"
        else:
            question = f"{nobody} Look for the name in {_OTHER_PLACES}, and erase it there?"
        typer.confirm(question, abort=True)
    answer = client.post("/api/admin/players/erase", {"player": name})
    if answer["matches"]:
        _report(client, f"Erased from {_share(answer)}.", answer, wait)
    else:
        summary = f"{nobody} If the name was in {_OTHER_PLACES}, it is erased there."
        _report(client, summary, answer, wait, last_line="No result has changed.")


def _report(
    client: "AdminClient",
    summary: str,
    answer: dict[str, Any],
    wait: bool,
    last_line: str = "The highscores are up to date.",
) -> None:
    from shared._network.api_client import ServerUnavailable

    print(summary)
    if answer["recounting"] or answer["erasing"]:
        print("The server goes on with the rest, even after Ctrl-C or a restart.", flush=True)
    while answer["recounting"] or answer["erasing"]:
        if not wait:
            return
        time.sleep(1)
        try:
            answer = client.get("/api/admin/corrections", as_admin=True)
        except ServerUnavailable:
            continue
    print(last_line)


def register(app: typer.Typer) -> None:
    app.add_typer(void, name="void")
    app.command()(erase)
