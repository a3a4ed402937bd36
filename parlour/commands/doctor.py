"""This module has the commands `parlour doctor` and `parlour wait`."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir, Host
from shared.errors import SetupError

if TYPE_CHECKING:
    from parlour.checks import Finding
    from shared._settings.models import Settings


def doctor(
    host: Host = None,
    data_dir: DataDir = None,
    config: ConfigFile = None,
    env_file: Annotated[
        Path | None, typer.Option(help="Check it and use its values. A ./.env is only checked.")
    ] = None,
    settings_only: Annotated[
        bool, typer.Option("--settings-only", help="Leave ports, stores and folders out.")
    ] = False,
) -> None:
    """Check the settings, ports, stores, disk and folders. A running server is not disturbed."""
    from parlour.checks import Finding
    from parlour.checks.ports import check_clashes
    from parlour.checks.variables import check_env_file, check_environment, read_env_file
    from shared._settings.loading import load_settings

    findings = list(check_environment())
    if env_file or os.access(".env", os.R_OK):
        findings += check_env_file(env_file or Path(".env"))
    is_env_file_bad = any(one.is_bad and one.subject == ".env" for one in findings)
    if env_file and not is_env_file_bad:
        os.environ.update(read_env_file(env_file) | dict(os.environ))
    settings = None
    try:
        settings = load_settings(config, {"host": host, "data_dir": data_dir})
        findings += check_clashes(settings)
    except SetupError as error:
        # Compose also puts the file's values into the environment. Report each error only once.
        if not any(one.text.endswith(str(error).partition(": ")[2]) for one in findings):
            findings.append(Finding("fatal", "settings", str(error)))
    if not any(one.is_bad for one in findings):
        findings.append(Finding("ok", "settings", "Every value is valid."))
    print(*findings, sep="\n", flush=True)
    for finding in _check_surroundings(settings) if settings and not settings_only else ():
        findings.append(finding)
        print(finding, flush=True)
    if any(one.is_bad for one in findings):
        raise typer.Exit(1)


def _check_surroundings(settings: "Settings") -> "Iterator[Finding]":
    import asyncio

    from parlour.checks.folders import check_data_folder, check_folders
    from parlour.checks.plugins import check_plugins
    from parlour.checks.ports import check_ports
    from parlour.checks.redis import check_embedded_redis, check_redis
    from parlour.checks.sql import check_sql
    from parlour.supervisor import is_serving

    yield from check_plugins(settings)
    yield from check_ports(settings, may_be_running=True)
    if settings.redis_url:
        yield from asyncio.run(check_redis(settings))
    else:
        yield from check_embedded_redis(settings, is_running=is_serving(settings.data_dir))
    yield from check_sql(settings, thorough=True)
    yield from check_data_folder(settings)
    yield from check_folders(settings)


def wait(
    seconds: Annotated[float, typer.Option(min=0, help="How long to wait.")] = 180,
    config: ConfigFile = None,
) -> None:
    """Wait until the server on this machine, or in this container, is ready for players."""
    from parlour.readiness import wait_until_ready
    from shared._settings.loading import load_settings

    wait_until_ready(load_settings(config), seconds)
    print("Parlour is ready.")


def register(app: typer.Typer) -> None:
    app.command()(doctor)
    app.command()(wait)
