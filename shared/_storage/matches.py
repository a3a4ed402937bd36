"""Match ids, and the forms in which a running and a finished match are stored."""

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
    """Raises KeyError for a number that is no match id."""
    return BY_NUMBER[match_id & 63]


def started_ms(match_id: int) -> int:
    return (match_id >> 12) + _EPOCH_MS


class LoggedStep(Struct, Generic[M], array_like=True, gc=False):
    at_ms: int  # since the start
    seat: int
    cause: M
    events: list[tuple[int, M]]  # each with its audience


class Replay(Struct, gc=False):
    """All events of a match, and all that is needed to run its rules again."""

    names: list[str]  # at the start
    options: dict[str, Any]
    seed: int
    steps: int = 0
    log: bytes = b""  # `steps` encoded `LoggedStep`s, back to back
    truncated: bool = False  # the match outgrew the limit on replays


class StoredMatch(Struct, gc=False, omit_defaults=True):
    """It is written at every move, so defaults are left out, and can therefore never change."""

    conns: list[int]  # by seat; 0 for a vacated seat
    names: list[str]
    chance: Chance
    label: str = ""
    tournament: int = 0
    state: Raw = Raw(b"\xc0")
    clock_s: float | None = None
    clock_serial: int = 0
    steps: int = 0
    chunks: int = 0  # how many pieces of the replay are stored apart
    tail: bytes = b""  # the steps since the last of them
    truncated: bool = False
    credited: Sequence[str] = ()  # by seat: who gets the result, if that is not just `names`
    time_outs: Sequence[int] = ()  # by seat, in a row; empty while there are none
    on_trial: Sequence[int] = ()  # seats that brought their time-outs from another match

    @property
    def players(self) -> list[str]:
        """Those who took the seats, whatever they have called themselves since."""
        return list(self.credited) if self.credited else self.names
