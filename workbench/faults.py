"""This module describes what a student's program can do wrong."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["absent", "crash", "time_out", "illegal_move", "gave_up"]


@dataclass
class Fault:
    kind: Kind
    # These words can follow "It". For an illegal move, they say why the move is illegal.
    text: str
    # A grave fault makes the program fail its drill.
    is_grave: bool = True
    line: str = ""  # This is the line that the server refused.
    cause: str = ""  # This is the likely cause, if one is known.

    def __str__(self) -> str:
        if self.kind != "illegal_move":
            return f"It {self.text}."
        return f"It made an illegal move{self.line and f', `{self.line}`'}: {self.text}."


class Absent(Exception):
    """The program has not connected or logged in, so it cannot be given a seat."""

    def __init__(self, text: str, cause: str = "") -> None:
        self.fault = Fault("absent", text, cause=cause)
