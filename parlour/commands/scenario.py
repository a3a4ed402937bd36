"""This module has the command `parlour scenario check`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def check(file: Annotated[Path, typer.Argument(help="A RoboRally scenario.")]) -> None:
    """Validate a scenario file and draw its board."""
    from games.roborally.drawing import describe
    from shared.realms.roborally.scenarios import load_scenario

    scenario = load_scenario(file, lambda warning: print(warning, file=sys.stderr))
    text, encoding = "\n".join(describe(scenario)), sys.stdout.encoding
    # A terminal's encoding may lack some of the characters.
    print(text.encode(encoding, "replace").decode(encoding))


def register(app: typer.Typer) -> None:
    scenario = typer.Typer(no_args_is_help=True, help="Work with RoboRally's scenario files.")
    scenario.command()(check)
    app.add_typer(scenario, name="scenario")
