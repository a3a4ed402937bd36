from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parlour.cli import ConfigFile
from parlour.commands.serve import DataDir
from shared.errors import SetupError

if TYPE_CHECKING:
    from parlour.admin_client import AdminClient

Url = Annotated[str, typer.Option(help="The server. Default: from the settings.")]
Which = Annotated[
    int | None, typer.Argument(min=0, metavar="[ID]", help="Default: the one that is on.")
]
tournament = typer.Typer(no_args_is_help=True, help="Run a tournament among connected players.")


@tournament.command()
def start(
    game: Annotated[str, typer.Argument(help="A game id, such as tictactoe or reversi.")],
    format_: Annotated[
        str | None, typer.Option("--format", help="round_robin, swiss, knockout or tables.")
    ] = None,
    name: Annotated[str, typer.Option(help="Shown on the projector.")] = "",
    player: Annotated[
        list[str] | None, typer.Option(help="Repeat it, best seed first. Default: everyone idle.")
    ] = None,
    include_busy: Annotated[
        bool, typer.Option("--include-busy", help="Also enter those now in a match.")
    ] = False,
    paused: Annotated[bool, typer.Option("--paused", help="Wait for `resume`.")] = False,
    twice: Annotated[bool, typer.Option("--twice", help="Again with sides swapped.")] = False,
    rounds: Annotated[int | None, typer.Option(help="For swiss and tables.")] = None,
    table_size: Annotated[int | None, typer.Option(help="The most players at a table.")] = None,
    pause_seconds: Annotated[float, typer.Option(help="Between rounds.")] = 5,
    patience_seconds: Annotated[float | None, typer.Option(help="Wait for the absent.")] = None,
    turn_seconds: Annotated[float | None, typer.Option(help="Time for a turn.")] = None,
    move_limit: Annotated[int | None, typer.Option(help="Moves or turns in a match.")] = None,
    scenario: Annotated[str | None, typer.Option(help="RoboRally's course.")] = None,
    watch: Annotated[bool, typer.Option(help="Show the progress until it is over.")] = True,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Start a tournament. Ctrl-C ends the display, not the tournament."""
    order = {
        "game": game,
        "format": format_ and format_.lower().replace("-", "_"),
        "name": name,
        "players": player or None,
        "include_busy": include_busy,
        "paused": paused,
        "twice": twice,
        "rounds": rounds,
        "table_size": table_size,
        "pause_seconds": pause_seconds,
        "patience_seconds": patience_seconds,
        "turn_seconds": turn_seconds,
        "move_limit": move_limit,
        "scenario": scenario,
    }
    client = _client(url, data_dir, config)
    _display(client, client.post("/api/tournaments", order), watch)


@tournament.command()
def status(
    id_: Which = None,
    watch: Annotated[bool, typer.Option("--watch", help="Go on until it is over.")] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Show the progress and the standings. If no tournament is on, the latest one's."""
    client = _client(url, data_dir, config)
    _display(client, client.get(f"{_path_of(client, id_)}?rounds=none"), watch)


@tournament.command()
def pause(
    id_: Which = None, url: Url = "", data_dir: DataDir = None, config: ConfigFile = None
) -> None:
    """Let the running matches finish, and start no more."""
    _steer(_client(url, data_dir, config), id_, "pause")


@tournament.command()
def resume(
    id_: Which = None,
    force: Annotated[
        bool, typer.Option("--force", help="Stop waiting for players cut off by an outage.")
    ] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Go on after a pause."""
    _steer(_client(url, data_dir, config), id_, f"resume?force={force}")


@tournament.command()
def cancel(
    id_: Which = None, url: Url = "", data_dir: DataDir = None, config: ConfigFile = None
) -> None:
    """Abort the running matches, and keep the standings so far."""
    _steer(_client(url, data_dir, config), id_, "cancel")


def _client(url: str, data_dir: Path | None, config: Path | None) -> "AdminClient":
    from parlour.admin_client import AdminClient
    from parlour.banner import http_url
    from shared.admin_token import find_admin_token
    from shared.config import load_settings

    settings = load_settings(config, {"data_dir": data_dir})
    return AdminClient(url or http_url(settings), find_admin_token(settings))


def _path_of(client: "AdminClient", id_: int | None) -> str:
    if id_ is None:
        latest = client.get("/api/tournaments")["tournaments"]
        choices = [one for one in latest if not one["ended_at"]] or latest[:1]
        if not choices:
            raise SetupError("There has been no tournament yet; see `parlour tournament start`.")
        if len(choices) > 1:
            listed = ", ".join("{id} ({game})".format_map(one) for one in choices)
            raise SetupError(f"Several tournaments are on; give one of their ids: {listed}.")
        id_ = choices[0]["id"]
    return f"/api/tournaments/{id_}"


def _steer(client: "AdminClient", id_: int | None, verb: str) -> None:
    _display(client, client.post(f"{_path_of(client, id_)}/{verb}"), watch=False)


def _display(client: "AdminClient", found: dict[str, Any], watch: bool) -> None:
    from parlour import scoreboard

    if not watch:
        scoreboard.show(found)
        return
    try:
        scoreboard.watch(client, found)
    except KeyboardInterrupt:
        print(f"The tournament goes on; see `parlour tournament status {found['id']} --watch`.")


def register(app: typer.Typer) -> None:
    app.add_typer(tournament, name="tournament")
