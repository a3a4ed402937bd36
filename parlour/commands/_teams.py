"""This module has the commands under `parlour teams`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal
from urllib.parse import quote

import typer

from parlour._class_list_dialogue import ColumnOption, can_ask, read_and_report
from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from parlour.remote import Url, client_for, counted, print_table, printable
from shared.errors import SetupError

if TYPE_CHECKING:
    from shared._class_lists.results import ClassList
    from shared._network.api_client import AdminClient

Names = Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="The teams' names.")]
ClassListFile = Annotated[
    Path | None,
    typer.Option("--class-list", metavar="FILE", help="One name a line, or a course system's CSV."),
]
Sheet = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a CSV for a mail merge.")]
Slips = Annotated[Path | None, typer.Option(metavar="FILE", help="Write an HTML page to print.")]
PublicUrl = Annotated[str, typer.Option(help="The server's address on the slips.")]
Yes = Annotated[bool, typer.Option("--yes", help="Do not ask for a confirmation.")]
teams = typer.Typer(no_args_is_help=True, help="Give teams a name that nobody else can use.")

_TEAMS = "/api/admin/teams"
_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".ods")
_NAMES_IN_MESSAGE = 10
_NOT_ACTIVE_YET = "A gateway does not know this change yet. It learns it within seconds."


@teams.command()
def add(
    names: Names = None,
    class_list: ClassListFile = None,
    column: ColumnOption = "",
    sheet: Sheet = None,
    slips: Slips = None,
    public_url: PublicUrl = "",
    earlier_results: Annotated[
        Literal["keep", "void"] | None,
        typer.Option(help="For matches that these names had before. Default: ask, or else keep."),
    ] = None,
    skip_existing: Annotated[
        bool, typer.Option("--skip-existing", help="Leave out names that are teams already.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would happen.")] = False,
    yes: Yes = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Add teams, and show their logins and tokens this once."""
    from parlour._team_secrets import handing_over, url_for_students

    wanted, listed = _wanted_names(names, class_list, column)
    client = client_for(url, data_dir, config)
    order = {"names": wanted, "skip_existing": skip_existing}
    preview = client.post(f"{_TEAMS}/preview", order)
    _show_preview(preview)
    how_many = counted(len(preview["names"]), "team")
    if dry_run or not preview["names"]:
        print(f"This would add {how_many}." if dry_run else "There is no team to add.")
        return
    server_url = url_for_students(public_url, client.url) if slips else ""
    with handing_over(sheet, slips, server_url, listed) as handover:
        if preview["earlier_matches"] and not earlier_results and can_ask():
            is_voided = typer.confirm("Void these matches? Otherwise they count for the teams")
            earlier_results = "void" if is_voided else "keep"
        if listed and not yes and can_ask():
            typer.confirm(f"Add {how_many}?", default=True, abort=True)
        added = _post_teams(client, order | {"earlier_results": earlier_results or "keep"})
        for team in added["teams"]:
            handover.receive(team)
    print(f"Added {counted(len(added['teams']), 'team')}.")
    if earlier_results == "void":
        print(f"Voided {counted(added['voided'], 'earlier match', 'earlier matches')}.")
    elif added["earlier_matches"]:
        print("The earlier matches are kept. To void them: parlour teams void-earlier NAME...")
    if not added["active"]:
        print(_NOT_ACTIVE_YET)


@teams.command("list")
def list_teams(url: Url = "", data_dir: DataDir = None, config: ConfigFile = None) -> None:
    """List the teams. The server cannot show their secrets again."""
    found = client_for(url, data_dir, config).get(_TEAMS, as_admin=True)
    rows = [(one["name"], one["added_at"][:10], one["earlier_matches"]) for one in found["teams"]]
    if rows:
        print_table(("name", "added", "earlier matches"), rows, text=["name", "added"])
    print(f"{counted(found['total'], 'team')}. Guests are {found['guests']}.")


@teams.command()
def reset(
    names: Names = None,
    class_list: ClassListFile = None,
    column: ColumnOption = "",
    sheet: Sheet = None,
    slips: Slips = None,
    public_url: PublicUrl = "",
    yes: Yes = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Give teams a new login and token, and show them this once."""
    from parlour._team_secrets import handing_over, url_for_students

    wanted, listed = _wanted_names(names, class_list, column)
    client = client_for(url, data_dir, config)
    found, is_active = _existing(client, wanted), True
    server_url = url_for_students(public_url, client.url) if slips else ""
    with handing_over(sheet, slips, server_url, listed) as handover:
        _confirm(
            f"This resets {_listed(found)}. The old logins and tokens stop working, connected "
            "clients are disconnected, and their running matches are aborted. Results stay.",
            yes,
        )
        for name in found:
            team = client.post(f"{_path_of(name)}/reset")
            handover.receive(team)
            is_active = team["active"]
    if not is_active:
        print(_NOT_ACTIVE_YET)


@teams.command()
def remove(
    names: Names = None,
    class_list: ClassListFile = None,
    column: ColumnOption = "",
    yes: Yes = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Remove teams. Their results stay, and anyone can take their names."""
    wanted, _ = _wanted_names(names, class_list, column)
    client = client_for(url, data_dir, config)
    found = _existing(client, wanted)
    _confirm(
        f"This removes {_listed(found)}. The logins and tokens stop working, connected clients are "
        "disconnected, and their traffic is deleted. Results stay, and anyone can take the names.",
        yes,
    )
    for name in found:
        client.delete(_path_of(name))
        print(f"Removed {name}.")


@teams.command("void-earlier")
def void_earlier(
    names: Names = None,
    class_list: ClassListFile = None,
    column: ColumnOption = "",
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Void the matches that anyone played under these names before they became teams."""
    wanted, _ = _wanted_names(names, class_list, column)
    client = client_for(url, data_dir, config)
    paths = [f"{_path_of(name)}/void-earlier" for name in _existing(client, wanted)]
    voided = sum(client.post(path)["voided"] for path in paths)
    print(f"Voided {counted(voided, 'earlier match', 'earlier matches')}.")


@teams.command()
def addresses(
    match: Annotated[int, typer.Argument(min=0, metavar="MATCH", help="The match's id.")],
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Show the address from which each seat of a match was played, by a team or a guest."""
    client = client_for(url, data_dir, config)
    found = client.get(f"/api/admin/matches/{match}/addresses", as_admin=True)
    rows = [
        (seat["seat"], seat["player"], ", ".join(seat["addresses"]) or "none is stored")
        for seat in found["seats"]
    ]
    print_table(("seat", "player", "addresses"), rows, text=["player", "addresses"])
    print(f"Addresses are kept for {found['kept_days']:g} days.")


def _wanted_names(
    names: list[str] | None, class_list: Path | None, column: str
) -> tuple[list[str], "ClassList | None"]:
    for name in names or ():
        if name.lower().endswith(_FILE_SUFFIXES):
            raise SetupError(f"{name!r} looks like a file; put --class-list before it.")
    if class_list:
        listed = read_and_report(class_list, column, for_teams=True)
        return [*(names or ()), *listed.names], listed
    if column or not names:
        raise SetupError("Give the teams' names, or --class-list FILE and perhaps --column.")
    return names, None


def _show_preview(preview: dict[str, Any]) -> None:
    if preview["skipped"]:
        print(f"Left out {_listed(preview['skipped'])}, which the server has already.")
    if earlier := preview["earlier_matches"]:
        print("These names have matches already, which anyone may have played:")
        print_table(("name", "matches"), earlier.items(), text=["name"])


def _post_teams(client: "AdminClient", order: dict[str, Any]) -> Any:
    from shared._network.api_client import ServerUnavailable

    try:
        return client.post(_TEAMS, order)
    except ServerUnavailable as error:
        advice = "If `parlour teams list` shows the teams, get secrets with `parlour teams reset`."
        raise SetupError(f"{error} {advice}") from None


def _existing(client: "AdminClient", wanted: list[str]) -> list[str]:
    """Return each name once, as the server spells it. Raise an error if any is not a team."""
    from shared._names.mentions import caseless

    stored = client.get(_TEAMS, as_admin=True)["teams"]
    by_key = {caseless(team["name"]): team["name"] for team in stored}
    if missing := [repr(name) for name in wanted if caseless(name) not in by_key]:
        raise SetupError(f"Nothing has changed, because there is no team {_first(missing)}.")
    return list(dict.fromkeys(by_key[caseless(name)] for name in wanted))


def _confirm(what_happens: str, yes: bool) -> None:
    print(what_happens, flush=True)
    if yes:
        return
    if not can_ask():
        raise SetupError("Nothing has changed. Add --yes to confirm this without a terminal.")
    typer.confirm("Go on?", abort=True)


def _listed(names: list[str]) -> str:
    return f"{counted(len(names), 'team')} ({_first(names)})"


def _first(names: list[str]) -> str:
    more = len(names) - _NAMES_IN_MESSAGE
    return printable(", ".join(names[:_NAMES_IN_MESSAGE])) + (f" and {more:,} more" * (more > 0))


def _path_of(name: str) -> str:
    return f"{_TEAMS}/{quote(name, safe='')}"


def register(app: typer.Typer) -> None:
    app.add_typer(teams, name="teams")
