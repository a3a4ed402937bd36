"""This module has the commands that show highscores and manage seasons."""

import sys
from typing import Annotated

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from parlour.remote import Url, address, client_for, print_table, printable

Game = Annotated[str, typer.Argument(help="A game's id or title.")]
Season = Annotated[str | None, typer.Option(help="Its id or name. Default: the current one.")]
season_commands = typer.Typer(no_args_is_help=True, help="Start and list highscore seasons.")
_COUNTS = ("played", "wins", "draws", "losses")


def highscores(
    game: Game,
    season: Season = None,
    sort: Annotated[str | None, typer.Option(help="rating, wins, played or best_score.")] = None,
    min_played: Annotated[int, typer.Option(min=0, help="Only who has played so often.")] = 0,
    bots: Annotated[bool, typer.Option(help="Include the server's own bots.")] = True,
    around: Annotated[str | None, typer.Option(help="Show this player in the middle.")] = None,
    limit: Annotated[
        int | None, typer.Option(min=1, max=1000, help="Default: 50, and all as CSV.")
    ] = None,
    csv: Annotated[bool, typer.Option("--csv", help="Write CSV.")] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Show a game's highscores. A rating with a ? is provisional."""
    client = client_for(url, data_dir, config)
    query = {"game": game, "season": season, "sort": sort and sort.lower().replace("-", "_")}
    filters = {"min_played": min_played, "bots": bots, "around": around, "limit": limit}
    if csv:
        sys.stdout.buffer.write(client.download(address("/api/highscores.csv", **query, **filters)))
        return
    found = client.get(address("/api/highscores", **query, **filters))
    rows = [
        (
            one["rank"],
            one["player"] + " (bot)" * one["bot"],
            f"{one['rating']:.1f}{'?' if one['provisional'] else ' '}",
            f"{one['uncertainty']:.1f}",
            *(one[name] for name in _COUNTS),
            "" if one["best_score"] is None else one["best_score"],
        )
        for one in found["entries"]
    ]
    print_table(("#", "player", "rating", "±", *_COUNTS, "best"), rows, text=["player"])
    pending = " A correction is being counted in." * found["recounting"]
    print(f"{len(rows)} of {found['total']:,} in season {found['season']}.{pending}")


def head_to_head(
    game: Game,
    player: str,
    opponent: Annotated[str | None, typer.Argument(help="Default: all of them.")] = None,
    season: Season = None,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Show a player's record against each opponent."""
    query = {"game": game, "player": player, "opponent": opponent, "season": season}
    found = client_for(url, data_dir, config).get(address("/api/head-to-head", **query, limit=1000))
    head = ("opponent", *_COUNTS)
    print_table(head, ([one[name] for name in head] for one in found["opponents"]), ["opponent"])


@season_commands.command()
def start(name: str, url: Url = "", data_dir: DataDir = None, config: ConfigFile = None) -> None:
    """Start a new season, in which everybody begins at zero. Earlier seasons are kept."""
    started = client_for(url, data_dir, config).post("/api/seasons", {"name": name})
    print(f"Season {started['id']} has started: {printable(started['name'])}")


@season_commands.command("list")
def list_seasons(url: Url = "", data_dir: DataDir = None, config: ConfigFile = None) -> None:
    """List the seasons, newest first."""
    rows = [
        (one["id"], one["name"], (one["started_at"] or "")[:10], (one["ended_at"] or "now")[:10])
        for one in client_for(url, data_dir, config).get("/api/seasons")["seasons"]
    ]
    print_table(("id", "name", "from", "until"), rows, text=["name"])


def register(app: typer.Typer) -> None:
    app.command()(highscores)
    app.command()(head_to_head)
    app.add_typer(season_commands, name="season")
