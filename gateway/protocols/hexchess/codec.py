"""This is the codec for the HexChess protocol.

Texts that the original server has are copied exactly, including their odd spaces.
"""

import re
from collections.abc import Iterable

from games.hexchess import messages as game
from games.hexchess.pieces import COLOURS
from games.messages import Accepted
from gateway.codec import Codec
from gateway.framing import Framer
from gateway.protocols.hexchess import parsing
from gateway.protocols.hexchess.framer import HexChessFramer
from gateway.redaction import cut
from shared._messages.common import Event, Message, Refused, Said
from shared.realms.hexchess import messages as lobby
from shared.realms.hexchess import wire
from shared.realms.hexchess.wire import frame

_VERDICTS = {
    "not_your_turn": "not your turn",
    "not_your_colour": "not your color",
    "wrong_direction": " not a valid move",
    "too_far": " too far",
    "nothing_to_capture": "nothing to capture",
    "blocked": " not a valid move blocked",
}
_REFUSALS = {
    "wrong_syntax": "wrong Syntax",
    "wrong_input": "Wrong input!",
    "no_such_lobby": "Lobby doesn't exist!",
    "lobby_full": wire.LOBBY_FULL,
    "unavailable": wire.LOBBY_FULL,
    # The original server has no texts for the following refusals. None of them starts with words
    # that the client reacts to, so the client only shows them.
    "chat_disabled": "Chat is switched off.",
    "chat_too_fast": "Your message was not sent. Please slow down.",
    "too_long": "Your message was not sent. It is too long.",
    "sql_away": "The highscores are unavailable. Please try again later.",
    "internal_error": "The server failed on that command.",
}
_WHITESPACE = re.compile(r"\s")
# This matches line separators and every control character except the tab.
_LINE_BREAKERS = re.compile(r"[\x00-\x08\n-\x1f\x7f-\x9f\u2028\u2029]")
_BEFORE_HEADER = re.compile(r"(?=[A-Za-z]{3} cx [0-9a-f]{8})")
_LIST_NAME = re.compile(r"#\w+")
_AFTER_COMMA = re.compile(r"(?<=,)\s")


def _text(*payloads: str) -> bytes:
    return b"".join([frame("Txt", payload) for payload in payloads])


def _verdict(text: str) -> bytes:
    return frame("Lob", f"*{text}") + _text(text)


def _announcement(text: str) -> bytes:
    return _text(text) + frame("Ckm", text)


_VALID_MOVE = _verdict("valid move")
_TURNS = [_announcement(f"{letter} turn") for letter in wire.SEAT_LETTERS]

_NAME_FIELDS: dict[type[Event], tuple[str, ...]] = {
    lobby.Named: ("name",),
    lobby.LineUp: ("names",),
    lobby.RoundPlayed: ("names",),
    lobby.PlayerList: ("names",),
    lobby.LobbyList: ("seats",),
    lobby.HighscoreList: ("wins",),
    game.Started: ("names",),
    game.Tried: ("player",),
    Said: ("sender",),
}


class HexChessCodec(Codec):
    naming_command = lobby.TakeName
    name_fields = _NAME_FIELDS
    _ping_answer = parsing._BELL_ANSWER

    def framer(self) -> Framer:
        return HexChessFramer()

    def parse(self, frame: str) -> Message | bytes | None:
        return parsing.parse(frame)

    def render(self, event: Event) -> bytes:
        match event:
            case game.MatchEvent():
                return _match_event(event)
            case Accepted():
                return _VALID_MOVE
            case lobby.BoardClosed(winner):
                return frame("Ckm", wire.victory(winner))
            case lobby.BoardReused():
                # A bot would take the text "b turn" as a request to move.
                return frame("Ckm", "black has the first turn")
            case lobby.HexChessEvent():
                return _text(*_lobby_texts(event))
            case Said(scope, sender, text):
                return _text(f"{_shown(sender)}{'(psst)' if scope == 'private' else ''}: {text}")
            case Refused("name_refused", _, suggestion):
                return _text(wire.NAME_TAKEN + suggestion)
            case Refused(code) if code in _VERDICTS:
                return _verdict(_VERDICTS[code])
            case Refused(code) if code in _REFUSALS:
                return _text(_REFUSALS[code])
        return b""

    def redact(self, frame: str) -> str:
        """Keep the content only of a name, a move, a lobby command or a request for a list.

        Any other frame may be chat. If the client sent a wrong length, even a name, a move or a
        lobby command can include a private message, so they are cut at "@".
        """
        if frame.startswith(("N", "M", "L")):
            return cut(frame, len(frame.partition("@")[0]))
        is_list = frame.startswith("G") and _LIST_NAME.fullmatch(frame, wire.HEADER_UNITS)
        return frame if is_list else cut(frame, wire.HEADER_UNITS)

    def match_lost(self) -> bytes:
        return self.render(game.Won(None))

    def split_output(self, text: str) -> list[str]:
        return [part for part in _BEFORE_HEADER.split(text) if part]


def _match_event(event: game.MatchEvent) -> bytes:
    match event:
        case game.Position():
            return _field(event)
        case game.Turn(seat):
            return _TURNS[seat]
        case game.YourColour(seat):
            return _text(f"Your move: you play {COLOURS[seat].upper()}.")
        case game.Tried(player, text):
            return _text(f"{_shown(player)}: {text}\n")
        case game.Started(names, seat):
            # The original server sends the names to all three players each time before it greets
            # one of them.
            line_up = frame("Lob", "#" + " ".join(_WHITESPACE.sub("_", _shown(n)) for n in names))
            after = len(names) - seat - 1
            return line_up * (seat + 1) + _text("Let's start the game!") + line_up * after
        case game.Lost(seat):
            return _announcement(f"{COLOURS[seat].title()} has lost")
        case game.Won(winner, keeps_board):
            return (_text if keeps_board else _announcement)(wire.victory(winner))
        case game.YouLeftMatch():
            return _text("You have left the game!")
        case game.OtherLeftMatch(player):
            return _text(f"{_shown(player)} left the game! Next's turn!")
    return b""


def _field(position: game.Position) -> bytes:
    move = " ".join(map(str, position.move or (0, 0, 0, 0)))
    return frame("Fld", f"{move}.{wire.write_board(position.board)}")


def _lobby_texts(event: lobby.HexChessEvent) -> list[str]:
    match event:
        case lobby.Named(name):
            return [wire.NAMED + name]
        case lobby.Joined(number):
            return [wire.JOINED + number]
        case lobby.Headcount(players):
            return [f"{wire.HEADCOUNT}{players}"]
        case lobby.YourSeat(seat):
            return [f"You are {wire.SEAT_LETTERS[seat]}!"]
        # These are two lines, because the client's chat window does not wrap long lines.
        case lobby.LineUp(round_, names, seat):
            sides = ", ".join(f"{COLOURS[n]} {_shown(name)}" for n, name in enumerate(names))
            return [f"Now: {sides}", f"Round {round_}: you play {COLOURS[seat].upper()}."]
        case lobby.RoundPlayed(names, ranks):
            placed = sorted(zip(ranks, names, strict=True))
            result = ", ".join(f"{rank}. {_shown(name)}" for rank, name in placed)
            return [f"Result: {result or 'the game was aborted'}."]
        case lobby.StayTuned():
            return ["Keep the board open for your next game."]
        case lobby.YouLeftLobby():
            return ["You left the lobby!"]
        case lobby.OtherLeftLobby(player):
            return [f"{_shown(player)} left the Lobby!"]
        case lobby.PlayerList(names):
            return [f"PLAYERS:{_list(names)}"]
        case lobby.LobbyList(seats):
            return [f"Lobby {number}: {_list(names)}" for number, names in enumerate(seats)]
        case lobby.StatusList(ongoing):
            states = ("Ongoing..." if is_on else "Haven't started yet..." for is_on in ongoing)
            return [f"Lobby {number}: {state}" for number, state in enumerate(states)]
        case lobby.HighscoreList(wins):
            ranked = enumerate(wins, 1)
            return [f"#{rank}  -----  {_shown(name)}:  {count}" for rank, (name, count) in ranked]
    return []


def _shown(name: str) -> str:
    """Return the name as other players see it, with "_" for anything that could break a line."""
    return _LINE_BREAKERS.sub("_", name)


def _list(names: Iterable[str | None]) -> str:
    """Return the names as a list in brackets, in which no name can be mistaken for two names."""
    entries = (_AFTER_COMMA.sub("_", _shown(name or wire.ABANDONED_SEAT)) for name in names)
    return f"[{', '.join(entries)}]"
