"""This module defines the errors with which the storage code refuses a request.

An error's message is a sentence that is shown to the user.
"""


class NotStored(Exception):
    """The match, player or season that was asked for is not in the database."""


class Conflict(Exception):
    """The request conflicts with what is already stored."""
