"""Runs the command line in the test's process, which saves the imports of a new process."""

import contextlib
import io
import os
import signal
import sys
from dataclasses import dataclass
from unittest import mock

from parlour.cli import main
from shared._settings.loading import as_environment


@dataclass
class Ran:
    status: int
    out: str
    err: str


def run(*arguments, settings=None, **variables):
    out, err = io.StringIO(), io.StringIO()
    environment = as_environment(settings) if settings else dict(os.environ)
    with (
        mock.patch.dict(os.environ, environment | variables, clear=True),
        mock.patch.object(sys, "argv", ["parlour", *map(str, arguments)]),
        mock.patch.object(signal, "signal"),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as end:
            return Ran(end.code, out.getvalue(), err.getvalue())
