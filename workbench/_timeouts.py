"""How long the bench waits for what a program may or may not do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Timeouts:
    start_s: float = 20  # to connect and take a name
    return_s: float = 5  # to connect again after the server has closed
    ask_s: float = 1  # to ask for a match, or to accept a challenge
    ask_again_s: float = 8  # the same, for one that is known to
    quiet_s: float = 0.1  # of silence, after which one that never asks is ready
    head_start_s: float = 0.25  # before a rival's first move in a drill
    exit_s: float = 0.4  # for a process to end after its connection, or to crash after a match


FOR_MANUAL_START = Timeouts(start_s=600, ask_s=5, ask_again_s=15)
