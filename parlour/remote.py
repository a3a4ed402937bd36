"""These helpers are shared by the commands that talk to a running server."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlencode

import typer

if TYPE_CHECKING:
    from shared._network.api_client import AdminClient

Url = Annotated[str, typer.Option(help="The server. Default: from the settings.")]


def client_for(url: str, data_dir: Path | None, config: Path | None) -> "AdminClient":
    from shared._admin.admin_token import find_admin_token
    from shared._network.api_client import AdminClient
    from shared._network.sockets import http_url
    from shared._settings.loading import load_settings

    settings = load_settings(config, {"data_dir": data_dir})
    return AdminClient(url or http_url(settings), find_admin_token(settings))


def address(path: str, **query: object) -> str:
    given = {name: value for name, value in query.items() if value is not None}
    return f"{path}?{urlencode(given, errors='replace')}"


def print_table(head: Sequence[str], rows: Iterable[Sequence[object]], text: Sequence[str]) -> None:
    """Print a table. The columns named in `text` are aligned left, and the others right."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for name in head:
        table.add_column(name, justify="left" if name in text else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    Console().print(table)


def printable(text: str) -> str:
    """Replace control characters, so that a player's name cannot control the terminal."""
    return "".join(one if one.isprintable() else "\ufffd" for one in text)


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
