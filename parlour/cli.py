"""This module builds the `parlour` command from the modules in `parlour.commands`."""

import io
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from parlour import commands
from shared.errors import SetupError

# Scripts and containers start these commands often, so each of them loads only its own module.
_MODULE_OF_COMMAND = {
    "serve": "serve",
    "run": "serve",
    "bot": "bot",
    "check": "workbench",
    "spar": "workbench",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"parlour {version('parlour')}")
        raise typer.Exit


def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """One crash-proof server for the board games of five programming courses."""


def _modules_for(command: str) -> list[str]:
    if command in _MODULE_OF_COMMAND:
        return [_MODULE_OF_COMMAND[command]]
    return [module.name for module in pkgutil.iter_modules(commands.__path__)]


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name can have letters that the terminal lacks, and that must not end a command.
        sys.stdout.reconfigure(errors="backslashreplace")
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for module in _modules_for(sys.argv[1] if sys.argv[1:] else ""):
        import_module(f"{commands.__name__}.{module}").register(app)
    try:
        app(prog_name="parlour")
    except SetupError as error:
        from parlour._option_names import with_option_names

        print(with_option_names(error, app, sys.argv[1:]), file=sys.stderr)
        sys.exit(1)
