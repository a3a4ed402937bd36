"""This module has the command `parlour admin-token`."""

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from shared.errors import SetupError


def admin_token(data_dir: DataDir = None, config: ConfigFile = None) -> None:
    """Print the admin token of the server that uses this data folder."""
    from shared._admin.admin_token import find_admin_token
    from shared._settings.loading import load_settings

    settings = load_settings(config, {"data_dir": data_dir})
    token = find_admin_token(settings)
    if not token:
        raise SetupError(f"No server has been started on {settings.data_dir}; pass --data-dir.")
    print(token)


def register(app: typer.Typer) -> None:
    app.command()(admin_token)
