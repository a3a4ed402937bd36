"""Describes how each protocol's bytes divide into frames, and which frames no replay holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from shared.realms.hexchess.wire import HEADER_UNITS, LENGTH_FIELD

_NEVER = "(?!)"


def _line_end(data, start):
    return data.find(b"\n", start) + 1


def _hexchess_end(data, start):
    """Return where the frame ends, or 0. The bots' names are ASCII, so a unit is one byte."""
    header = data[start : start + HEADER_UNITS]
    end = start + int(header[LENGTH_FIELD], 16) if len(header) == HEADER_UNITS else 0
    return end if end <= len(data) else 0


@dataclass(frozen=True)
class Wire:
    """Describes the frames of one protocol. Each pattern matches the beginning of a frame."""

    between_matches: str  # These frames may come between matches.
    at_any_time: str = _NEVER  # These are the lobby's news, and refusals.
    answer: str | None = None  # If this is set, each request gets exactly one such frame.
    closing: str = _NEVER  # The server closes the connection after such a frame.
    resignation: bytes | None = None  # A request to leave the match ends with these bytes.
    frame_end: Callable[[bytes, int], int] = _line_end

    def frames(self, chunks):
        """Yield each whole frame, with the time of the chunk that completed it."""
        data = b""
        for at, chunk in chunks:
            data, start = data + chunk, 0
            while end := self.frame_end(data, start):
                yield at, data[start:end].decode()
                start = end
            data = data[start:]

    def is_unstored(self, frame, *, in_match):
        return re.match(self.at_any_time, frame) or (
            not in_match and re.match(self.between_matches, frame)
        )


_CATAN_ANSWER = r'\{ ?"(OK|Fehler|Serverantwort)"'
_TEXT = "Txt.{12}"
WIRES = {
    "hanze": Wire(between_matches="(?!SVR )", answer="OK|ERR"),
    "okey": Wire(
        between_matches=r"\+(LOGI|REDY|RSTA|PUTT f|DRAW( %|\s*$))",
        at_any_time=r"\+?PING|NAMS|JOND|LEFT|\+JLOB",
    ),
    "hexchess": Wire(
        between_matches=_TEXT,
        at_any_time=(
            rf"Bel|{_TEXT}(Lobby|Wrong input|nothing to capture|\w+: [\d ]+\n)"
            r"|Lob.{12}\*nothing to capture"
        ),
        resignation=b"00000010L",
        frame_end=_hexchess_end,
    ),
    "catan": Wire(
        between_matches=r'\{ ?"(Hallo|Willkommen|Statusupdate)"',
        at_any_time=_CATAN_ANSWER,
        answer=_CATAN_ANSWER + r'|\{ ?"Willkommen"',
        closing=r'\{ ?"Spiel beendet"',
    ),
    "roborally": Wire(
        between_matches=(
            "WELCOME|AWAITING_|INTRODUCTION_|REGISTRATION_|GAMES? |GAME_NOT_FOUND|SCENARIOS? "
            "|PLAYER_(JOINED|LEFT)|GAME_MASTER_|NAME_ALREADY|JOINING_FAILED"
        ),
        at_any_time="NEW_PLAYER|PLAYER_DISCONNECTED|GAME_CREATED|MESSAGE_NOT_ALLOWED|GAME_IS_ALREADY_RUNNING",
    ),
}
