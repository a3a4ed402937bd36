"""This module has the commands that show the used disk space and delete old replays."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from parlour.remote import Url, client_for, counted
from shared.errors import SetupError

Pruner = Callable[[dict[str, Any]], dict[str, Any]]


def space(url: Url = "", data_dir: DataDir = None, config: ConfigFile = None) -> None:
    """Show how much space the results take, and how much is left."""
    used = client_for(url, data_dir, config).get("/api/admin/storage", as_admin=True)
    reusable, limit = used["reusable_bytes"], used["max_replay_bytes"]
    free_inside = f", of which {_mb(reusable)} are free for reuse" if reusable else ""
    print(f"Database: {_mb(used['database_bytes'])}{free_inside}")
    print(
        f"Replays:  {_mb(used['replay_bytes'])}, {f'limit {_mb(limit)}' if limit else 'no limit'}"
    )
    if used["free_bytes"] is not None:
        whose = "" if used["disk_has_database"] else " (the API's; PostgreSQL may be on another)"
        print(f"Disk:     {_mb(used['free_bytes'])} free of {_mb(used['disk_bytes'])}{whose}")


def prune(
    keep_mb: Annotated[
        float | None, typer.Option(min=0, help="Default: the setting api.max_replay_mb.")
    ] = None,
    older_than_days: Annotated[float | None, typer.Option(min=0, help="Drop all older.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")] = False,
    url: Url = "",
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Delete the oldest replays, but not those of tournaments. The results are kept.

    If no server answers, for example after a full disk, it works on the database directly.
    """
    order = {"keep_mb": keep_mb, "older_than_days": older_than_days, "dry_run": dry_run}
    replays, size, is_done = 0, 0, False
    with _pruner(url, data_dir, config) as take_step:
        while not is_done:
            step = take_step(order)
            replays, size, is_done = replays + step["replays"], size + step["bytes"], step["done"]
    print(f"{'Would drop' if dry_run else 'Dropped'} {counted(replays, 'replay')} ({_mb(size)}).")


@contextlib.contextmanager
def _pruner(url: str, data_dir: Path | None, config: Path | None) -> Iterator[Pruner]:
    from shared._network.api_client import ServerUnavailable
    from shared._settings.loading import load_settings

    client, settings = (
        client_for(url, data_dir, config),
        load_settings(config, {"data_dir": data_dir}),
    )
    try:
        client.get("/healthz")
    except ServerUnavailable:
        if url or not (settings.database_url or (settings.data_dir / "parlour.sqlite").exists()):
            raise
    else:
        yield lambda order: client.post("/api/admin/prune", order)
        return

    from pydantic import ValidationError

    from api_service.http import space as stored
    from api_service.storage.database import _SQL_OUTAGE_ERRORS, migrate, open_database

    engine = open_database(settings)
    try:
        migrate(engine)
        yield lambda order: dict(stored.prune(engine, settings, stored.Prune(**order)))
    except ValidationError as invalid:
        error = invalid.errors()[0]
        raise SetupError(f"{error['loc'][0]}: {error['msg']}.") from None
    except _SQL_OUTAGE_ERRORS as error:
        cause = getattr(error, "orig", error)
        raise SetupError(f"Cannot prune ({cause}). It needs about 20 MB free itself.") from None
    finally:
        engine.dispose()


def _mb(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"


def register(app: typer.Typer) -> None:
    app.command()(space)
    app.command()(prune)
