"""This module turns a HexChess frame into a command.

A frame starts with three letters that give its type, such as `Mov`. Only the first one counts.
"""

import re

from games.hexchess.messages import Move
from games.messages import Message, Refusal
from gateway.protocols.hexchess.framer import is_framed_bell
from shared.realms.hexchess import messages as hexchess
from shared.realms.hexchess.wire import HEADER_UNITS, frame

_BELL_ANSWER = frame("Bel", "Ans")
# The length is limited, because the other players are sent the move as it was typed.
_INTEGER = re.compile("[+-]?[0-9]{1,20}")
_JAVA_INTEGERS = range(-(2**31), 2**31)
# A longer number is cut to this many digits. It then still names no existing lobby.
_LOBBY_DIGITS = 9
_LISTS: dict[str, Message] = {
    "players": hexchess.ListPlayers(),
    "lobbies": hexchess.ListLobbies(),
    "status": hexchess.ListStatus(),
    "highscores": hexchess.ListHighscores(),
}


def parse(text: str) -> Message | bytes | None:
    payload = text[HEADER_UNITS:]
    match text[0]:
        case "M":
            return _move(payload)
        case "T" | "S":
            return hexchess.Chat(payload)
        case "N":
            return hexchess.TakeName(payload)
        case "L":
            return _lobby(payload)
        case "G":
            wanted = payload[1:].strip().lower()
            return _LISTS.get(wanted) or hexchess.Chat(payload, may_whisper=False)
        case "Q":
            return hexchess.Quit()
        # The client answers every bell with a bell that has no header. Answering that one too would
        # cause an endless loop.
        case "B":
            return _BELL_ANSWER if is_framed_bell(text) else None
        case "R":
            return None
    raise Refusal("unknown_frame", "a client sends Nam, Txt, Snd, Get, Lob, Mov, Bel or QUI")


def _move(payload: str) -> Move:
    tokens = payload.split(maxsplit=5)[1:5]
    if len(tokens) < 4:
        raise Refusal("wrong_syntax", "Mov takes a star and four numbers, as in: * 0 1 0 2")
    if not all(_INTEGER.fullmatch(token) and int(token) in _JAVA_INTEGERS for token in tokens):
        # The error text depends on whether the sender has a seat, which is not known here.
        return Move(None)
    from_row, from_col, to_row, to_col = map(int, tokens)
    return Move((from_row, from_col, to_row, to_col), " ".join(tokens))


def _lobby(payload: str) -> Message:
    if payload.startswith("L"):
        return hexchess.LeaveLobby()
    if payload.isascii() and payload.isdigit():
        return hexchess.JoinLobby(int(payload.lstrip("0")[:_LOBBY_DIGITS] or "0"))
    raise Refusal("wrong_input", "Lob takes a lobby's number, or L to leave")
