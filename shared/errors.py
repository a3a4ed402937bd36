"""This module defines the error that the command line shows to its user."""


class SetupError(Exception):
    """The user has to correct something. The text is one sentence, shown without a traceback."""
