"""This module rewords the server's refusals for the command line.

The server names a request's fields, such as `turn_seconds`. The user typed `--turn-seconds`.
"""

import re
from typing import Any

import typer

from shared._network.api_client import RequestRefused
from shared.errors import SetupError


def with_option_names(error: SetupError, app: typer.Typer, arguments: list[str]) -> str:
    """Return the error's message, with the names that the command in `arguments` uses."""
    if not isinstance(error, RequestRefused):
        return str(error)
    command: Any = typer.main.get_command(app)
    for word in arguments:
        command = getattr(command, "commands", {}).get(word, command)
    options = {one.name.rstrip("_"): one.opts[0] for one in command.params}

    def reword(found: re.Match[str]) -> str:
        option = options.get(found[1], "")
        if option.startswith("--"):
            return str(option)
        return found[0] if found.start() else f"The {found[1].replace('_', ' ')}"

    return re.sub(r"`([a-z_]+)`", reword, str(error))
