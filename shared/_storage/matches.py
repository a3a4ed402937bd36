"""This module makes match ids, and defines how running and finished matches are stored."""

from collections.abc import Sequence
from typing import Any, Generic

from msgspec import Raw, Struct

from games.chance import Chance
from games.contract import Rules
from shared._games.catalogue import BY_NUMBER, KNOWN
from shared._messages.common import M

# An id is milliseconds since 2026, six bits to count within one, and six bits for the game.
# So ids sort by age, stay unique when Redis loses data, and fit a JavaScript number until 2095.
_EPOCH_MS = 1_767_225_600_000


def next_match_id(previous: int, game: str, now_ms: int) -> int:
    return max((previous >> 6) + 1, (now_ms - _EPOCH_MS) << 6) << 6 | KNOWN[game].number


def rules_of(match_id: int) -> Rules[Any, Any]:
    """Return the rules of the match's game. Raise `KeyError` if the number is not a match id."""
    return BY_NUMBER[match_id & 63]


def started_ms(match_id: int) -> int:
    return (match_id >> 12) + _EPOCH_MS


def first_match_id_at(moment_ms: int) -> int:
    """Return the lowest id that a match can have if it starts at this time or later."""
    return max(0, moment_ms - _EPOCH_MS) << 12


class LoggedStep(Struct, Generic[M], array_like=True, gc=False):
    """A step is one input to a match, such as a move or a time-out, with the events it caused."""

    at_ms: int  # The time is counted from the start of the match.
    seat: int
    cause: M
    events: list[tuple[int, M]]  # Each event comes with a bit mask of the seats that get it.


class Replay(Struct, gc=False):
    """A replay holds all events of a match, and all that is needed to run its rules again."""

    names: list[str]  # These are the players' names at the start of the match.
    options: dict[str, Any]
    seed: int
    steps: int = 0
    log: bytes = b""  # This holds `steps` encoded `LoggedStep`s, one after the other.
    truncated: bool = False  # If true, the match was too long, and the log lacks its later steps.


class ReplayHead(Struct, gc=False):
    """The game service stores this once for each running match. It is the start of a `Replay`."""

    names: list[str]
    options: dict[str, Any]
    seed: int
    # Only the admin may see where the players are, so these never become a part of the replay.
    addresses: tuple[str, ...] = ()


class StoredMatch(Struct, gc=False, omit_defaults=True):
    """This record holds a running match.

    It is written at every move, so default values are left out to keep it small. For that reason
    the defaults must never change.
    """

    conns: list[int]  # Each seat has its connection here, or 0 if its player has left.
    names: list[str]
    chance: Chance
    label: str = ""
    tournament: int = 0
    state: Raw = Raw(b"\xc0")
    clock_s: float | None = None
    clock_serial: int = 0
    steps: int = 0
    chunks: int = 0  # This many pieces of the replay are stored in separate records.
    tail: bytes = b""  # These are the steps that are not yet in such a piece.
    truncated: bool = False
    # If the results go to other names than `names`, this has one for each seat.
    credited: Sequence[str] = ()
    # This counts each seat's time-outs in a row. It is empty until there is one.
    time_outs: Sequence[int] = ()
    # These seats' counts of time-outs were carried over from an earlier match.
    on_trial: Sequence[int] = ()

    @property
    def players(self) -> list[str]:
        """Return the names that get the results, even if the players have been renamed since."""
        return list(self.credited) if self.credited else self.names
