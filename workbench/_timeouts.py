"""This module says how long the workbench waits for each thing that a program may do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Timeouts:
    start_s: float = 20  # A program has this long to connect and take a name.
    # A program has this long to connect again after the server has closed its connection.
    return_s: float = 5
    ask_s: float = 1  # A program has this long to ask for a match, or to accept a challenge.
    # This replaces `ask_s` for a program that has asked or accepted before.
    ask_again_s: float = 8
    # A program that never asks for a match counts as ready after this much silence.
    quiet_s: float = 0.1
    head_start_s: float = 0.25  # In a drill, the rivals wait this long before their first move.
    # We wait this long to see whether a process ends after its connection has closed, or crashes
    # after a match.
    exit_s: float = 0.4


# A person who starts the client by hand needs more time.
FOR_MANUAL_START = Timeouts(start_s=600, ask_s=5, ask_again_s=15)
