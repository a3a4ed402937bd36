"""What a program can do wrong."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["absent", "crash", "time_out", "illegal_move", "gave_up"]


@dataclass
class Fault:
    kind: Kind
    text: str  # as in "it ..."; for an illegal move, why it is one
    is_grave: bool = True
    line: str = ""  # that was refused
    cause: str = ""  # the likely one, where that is known

    def __str__(self) -> str:
        if self.kind != "illegal_move":
            return f"It {self.text}."
        return f"It made an illegal move{self.line and f', `{self.line}`'}: {self.text}."


class Absent(Exception):
    """The program cannot be seated."""

    def __init__(self, text: str, cause: str = "") -> None:
        self.fault = Fault("absent", text, cause=cause)
