"""Turns a frame into a command. Only the first letter of its signature counts."""

import re

from games.hexchess.messages import Move
from games.messages import Message, Refusal
from gateway.protocols.hexchess.framer import is_framed_bell
from shared.realms.hexchess import messages as hexchess
from shared.realms.hexchess.wire import HEADER_UNITS, frame

_BELL_ANSWER = frame("Bel", "Ans")
_INTEGER = re.compile("[+-]?[0-9]{1,20}")  # bounded, since the table hears it as typed
_JAVA_INTEGERS = range(-(2**31), 2**31)
_LOBBY_DIGITS = 9  # a longer number is no lobby's, and neither are its first nine digits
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
        case "B":  # the client answers any bell with a bare one, so answering that would loop
            return _BELL_ANSWER if is_framed_bell(text) else None
        case "R":
            return None
    raise Refusal("unknown_frame", "a client sends Nam, Txt, Snd, Get, Lob, Mov, Bel or QUI")


def _move(payload: str) -> Move:
    tokens = payload.split(maxsplit=5)[1:5]
    if len(tokens) < 4:
        raise Refusal("wrong_syntax", "Mov takes a star and four numbers, as in: * 0 1 0 2")
    if not all(_INTEGER.fullmatch(token) and int(token) in _JAVA_INTEGERS for token in tokens):
        return Move(None)  # the answer depends on whether the sender is seated
    from_row, from_col, to_row, to_col = map(int, tokens)
    return Move((from_row, from_col, to_row, to_col), " ".join(tokens))


def _lobby(payload: str) -> Message:
    if payload.startswith("L"):
        return hexchess.LeaveLobby()
    if payload.isascii() and payload.isdigit():
        return hexchess.JoinLobby(int(payload.lstrip("0")[:_LOBBY_DIGITS] or "0"))
    raise Refusal("wrong_input", "Lob takes a lobby's number, or L to leave")
