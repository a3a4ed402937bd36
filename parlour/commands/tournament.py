"""This module has the commands under `parlour tournament`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import urlencode

import typer

from parlour._class_list_dialogue import ColumnOption, read_and_report
from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from parlour.remote import Url, address, client_for, printable
from shared.errors import SetupError

if TYPE_CHECKING:
    from shared._network.api_client import AdminClient

Which = Annotated[
    int | None, typer.Argument(min=0, metavar="[ID]", help="Default: the one that is on.")
]
Name = Annotated[str, typer.Argument(help="The entrant's name.")]
Connection = Annotated[str, typer.Argument(help="Its name, or its number in `connections`.")]
tournament = typer.Typer(no_args_is_help=True, help="Run a tournament among connected players.")


@tournament.command()
def start(
    game: Annotated[str, typer.Argument(help="A game's id or title, such as reversi.")],
    format_: Annotated[
        str | None, typer.Option("--format", help="round_robin, swiss, knockout or tables.")
    ] = None,
    name: Annotated[str, typer.Option(help="Shown on the projector.")] = "",
    player: Annotated[
        list[str] | None, typer.Option(help="Repeat it, best seed first. Default: everyone here.")
    ] = None,
    players: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A class list: one name a line, or CSV.")
    ] = None,
    include_busy: Annotated[
        bool | None, typer.Option(help="Also enter those now in a match. Default: only in Hanze.")
    ] = None,
    assign_by_address: Annotated[
        bool, typer.Option(help="Know an entrant who returns under another name by its address.")
    ] = True,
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
    column: ColumnOption = "",
) -> None:
    """Start a tournament. Ctrl-C ends the display, not the tournament."""
    if column and not players:
        raise SetupError("--column is for a class list; give one with --players.")
    listed = read_and_report(players, column).names_with_lines() if players else []
    order = {
        "game": game,
        "format": format_ and format_.lower().replace("-", "_"),
        "name": name,
        "players": [*(player or ()), *(one for _, one in listed)] or None,
        "assign_by_address": assign_by_address,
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
    client = client_for(url, data_dir, config)
    try:
        started = client.post("/api/tournaments", order)
    except SetupError as error:
        if lines := [number for number, one in listed if f" {one!r}" in str(error)]:
            raise type(error)(f"{players}, line {lines[-1]}: {error}") from None
        raise
    _display(client, started, watch)


@tournament.command()
def status(
    id_: Which = None,
    watch: Annotated[bool, typer.Option("--watch", help="Go on until it is over.")] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Show the progress and standings of the running tournament, or else of the latest one."""
    client = client_for(url, data_dir, config)
    _display(client, client.get(f"{_path_of(client, id_)}?rounds=none"), watch)


@tournament.command("set")
def _set(
    turn_seconds: Annotated[float, typer.Option(help="Time for a turn.")],
    id_: Which = None,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Change the time for a turn in the tournament's matches that have not started yet."""
    client = client_for(url, data_dir, config)
    changed = client.patch(_path_of(client, id_), {"turn_seconds": turn_seconds})
    _display(client, changed, watch=False)


@tournament.command("abort")
def _abort(
    player: Annotated[str, typer.Argument(help="An entrant who is playing the match.")],
    id_: Which = None,
    replay: Annotated[bool, typer.Option("--replay", help="Play the match again.")] = False,
    advances: Annotated[
        str | None, typer.Option(metavar="NAME", help="In a knockout: who goes on.")
    ] = None,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Abort an entrant's running match. It gives no points, unless it is played again."""
    from shared.realms import REALMS

    client = client_for(url, data_dir, config)
    found = client.get(f"{_path_of(client, id_)}?rounds=current")
    key = REALMS[found["realm"]].name_key
    matches = [
        pairing["match"]
        for round_ in found["rounds"]
        for pairing in round_["pairings"]
        if pairing["status"] == "playing"
        and any(key(seat["player"]) == key(player) for seat in pairing["players"])
    ]
    if not matches:
        raise SetupError(f"Nobody called {player!r} is playing a match of the tournament.")
    if found["format"] == "knockout" and not replay and advances is None:
        raise SetupError("A knockout needs a winner, so give --replay or --advances NAME.")
    client.post(address(f"/api/admin/matches/{matches[0]}/abort", replay=replay, advances=advances))
    if advances is not None:
        print(f"Match {matches[0]} is aborted, and {printable(advances)} advances.")
    else:
        result = "will be played again" if replay else "counts for nobody"
        print(f"Match {matches[0]} is aborted, and {result}.")


@tournament.command()
def pause(
    id_: Which = None, url: Url = "", data_dir: DataDir = None, config: ConfigFile = None
) -> None:
    """Let the running matches finish, and start no more."""
    _post_and_show(client_for(url, data_dir, config), id_, "pause")


@tournament.command()
def resume(
    id_: Which = None,
    force: Annotated[
        bool, typer.Option("--force", help="Stop waiting for anyone who is away or busy.")
    ] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Go on after a pause."""
    _post_and_show(client_for(url, data_dir, config), id_, f"resume?force={force}")


@tournament.command()
def cancel(
    id_: Which = None, url: Url = "", data_dir: DataDir = None, config: ConfigFile = None
) -> None:
    """Abort the running matches, and keep the standings so far."""
    _post_and_show(client_for(url, data_dir, config), id_, "cancel")


@tournament.command()
def add(
    player: Name,
    id_: Which = None,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Enter a player who came late, or bring back a player who was withdrawn."""
    _post_and_show(client_for(url, data_dir, config), id_, "entrants", {"player": player})


@tournament.command()
def withdraw(
    player: Name,
    id_: Which = None,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Take a player out of the tournament. The results so far stay."""
    client = client_for(url, data_dir, config)
    path = address(f"{_path_of(client, id_)}/entrants", player=player)
    _display(client, client.delete(path), watch=False)


@tournament.command()
def connections(
    id_: Which = None, url: Url = "", data_dir: DataDir = None, config: ConfigFile = None
) -> None:
    """List who is connected, from which address, and for which entrant they play."""
    from parlour import scoreboard

    client = client_for(url, data_dir, config)
    realm = _realm_of(client, id_) if id_ is not None else None
    scoreboard.show_connections(_connections(client, realm))


@tournament.command()
def assign(
    player: Name,
    connection: Connection,
    id_: Which = None,
    replace: Annotated[bool, typer.Option("--replace", help="Also if it is connected.")] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Make a connection play for an entrant, whatever name the connection has."""
    client = client_for(url, data_dir, config)
    number = _find(client, _realm_of(client, id_), connection)["connection"]
    _post_and_show(
        client, id_, "assign", {"player": player, "connection": number, "replace": replace}
    )


@tournament.command("unassign")
def _unassign(
    player: Name,
    id_: Which = None,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Take an entrant's place away from the client that has it."""
    client = client_for(url, data_dir, config)
    path = address(f"{_path_of(client, id_)}/assign", player=player)
    _display(client, client.delete(path), watch=False)


@tournament.command()
def kick(
    connection: Connection,
    realm: Annotated[str, typer.Option(help="Its protocol, if several have such a one.")] = "",
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Close a connection, even one without a name. An entrant stays in the tournament."""
    client = client_for(url, data_dir, config)
    found = _find(client, realm.lower(), connection)
    client.post(f"/api/admin/realms/{found['realm']}/kick", {"connection": found["connection"]})
    print("Connection {connection} of {realm} is closed.".format_map(found))


def _realm_of(client: "AdminClient", id_: int | None) -> str:
    return str(client.get(f"{_path_of(client, id_)}?rounds=none")["realm"])


def _connections(client: "AdminClient", realm: str | None) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    while True:
        query = urlencode({"realm": realm or "", "offset": len(found)})
        page = client.get(f"/api/admin/connections?{query}", as_admin=True)
        found += page["connections"]
        if not page["connections"] or len(found) >= page["total"]:
            return found


def _find(client: "AdminClient", realm: str, typed: str) -> dict[str, Any]:
    """Find a connection by its name, or else by its number, or else by the entrant it plays for."""
    from shared.realms import REALMS

    def having(field: str) -> list[dict[str, Any]]:
        keys = ((one, REALMS[one["realm"]].name_key) for one in everyone)
        return [one for one, key in keys if one[field] and key(one[field]) == key(typed)]

    everyone = _connections(client, realm)
    numbered = [one for one in everyone if str(one["connection"]) == typed.removeprefix("#")]
    found = having("player") or numbered or having("entrant")
    if not found:
        raise SetupError(f"No connection is {typed!r}; see `parlour tournament connections`.")
    if len(found) > 1:
        listed = ", ".join("{connection} in {realm}".format_map(one) for one in found[:8])
        raise SetupError(f"Several connections are {typed!r}; give a number or --realm: {listed}.")
    return found[0]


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


def _post_and_show(
    client: "AdminClient", id_: int | None, verb: str, body: dict[str, Any] | None = None
) -> None:
    _display(client, client.post(f"{_path_of(client, id_)}/{verb}", body), watch=False)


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
