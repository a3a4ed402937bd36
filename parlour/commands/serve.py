"""This module has the commands `parlour serve` and `parlour run`."""

from pathlib import Path
from typing import Annotated

import typer

from parlour._options import ConfigFile
from shared._process.importing import without_garbage_collection

Host = Annotated[str | None, typer.Option(help="Address to bind. Default: 127.0.0.1.")]
DataDir = Annotated[Path | None, typer.Option(help="Where data is kept. Default: ./parlour-data.")]


def serve(
    host: Host = None,
    data_dir: DataDir = None,
    config: ConfigFile = None,
    game_workers: Annotated[int | None, typer.Option(help="Default: 1.")] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Add bots that keep playing.")] = False,
) -> None:
    """Start everything on this machine: Redis, the services and the HTTP API."""
    with without_garbage_collection():
        from parlour.supervisor import supervise
        from shared._settings.loading import load_settings

    flags = {"host": host, "data_dir": data_dir, "game_workers": game_workers}
    supervise(load_settings(config, flags), demo=demo)


def run(
    service: Annotated[str, typer.Argument(help="gateway, lobby, game, chat, bots or api.")],
    host: Host = None,
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Run one service against PARLOUR_REDIS_URL, as a container does."""
    with without_garbage_collection():
        from parlour.services import SERVICES, run_loop, run_service
        from shared._settings.loading import load_settings
        from shared.errors import SetupError

    if service not in SERVICES:
        raise SetupError(f"There is no service {service!r}; choose from {', '.join(SERVICES)}.")
    run_loop(run_service(service, load_settings(config, {"host": host, "data_dir": data_dir})))


def register(app: typer.Typer) -> None:
    app.command()(serve)
    app.command()(run)
