"""This module has the commands `parlour void` and `parlour erase`."""

import time
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from parlour.remote import Url, address, client_for, counted, print_table, printable

if TYPE_CHECKING:
    from shared._network.api_client import AdminClient

Undo = Annotated[bool, typer.Option("--undo", help="Have it count again.")]
Wait = Annotated[bool, typer.Option(help="Until the highscores show it.")]
void = typer.Typer(no_args_is_help=True, help="Take matches out of the highscores, or undo that.")


@void.command()
def match(
    id_: Annotated[int, typer.Argument(min=0, metavar="ID")],
    undo: Undo = False,
    wait: Wait = True,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Take one match out of the standings. The match stays stored."""
    client = client_for(url, data_dir, config)
    answer = client.post(f"/api/admin/matches/{id_}/{'unvoid' if undo else 'void'}")
    _report(client, "Restored" if undo else "Voided", answer, wait)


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
) -> None:
    """Take all matches that a name has played so far out of the standings."""
    client, order = client_for(url, data_dir, config), {"game": game, "season": season}
    path = f"/api/admin/players/{'unvoid' if undo else 'void'}"
    answer = client.post(path, {"player": name, **order})
    _report(client, "Restored" if undo else "Voided", answer, wait)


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
    if not yes:
        matches = counted(
            client.get(address("/api/matches", player=name, limit=1))["total"], "match", "matches"
        )
        typer.confirm(f"{printable(name)} has {matches}. Erase the name for good?", abort=True)
    _report(client, "Erased from", client.post("/api/admin/players/erase", {"player": name}), wait)


def _report(client: "AdminClient", done: str, answer: dict[str, Any], wait: bool) -> None:
    from shared._network.api_client import ServerAway

    print(f"{done} {answer['changed']:,} of {counted(answer['matches'], 'match', 'matches')}.")
    if answer["recounting"] or answer["erasing"]:
        print("The server goes on with the rest, even after Ctrl-C or a restart.", flush=True)
    while answer["recounting"] or answer["erasing"]:
        if not wait:
            return
        time.sleep(1)
        try:
            answer = client.get("/api/admin/corrections", as_admin=True)
        except ServerAway:
            continue
    print("The highscores are up to date.")


def register(app: typer.Typer) -> None:
    app.add_typer(void, name="void")
    app.command()(erase)
