"""This is the codec for the Okey protocol.

The real client stops reading when it gets an empty line or a line that lacks an argument.
"""

import re
from collections.abc import Sequence

from games.okey import messages as game
from gateway.codec import Codec, Pacing
from gateway.framing import Framer, LineFramer
from gateway.protocols.okey import parsing
from gateway.redaction import cut, first_word_only
from shared._messages.common import ChatSent, Event, Message, Refused, Said
from shared._settings.models import Settings
from shared.realms.okey import messages as okey
from shared.realms.okey.settings import OkeySettings
from shared.realms.okey.tokens import decode, encode

Tokens = Sequence[str | None]

_MAX_LINE_BYTES = 16_384
_NOT_YOUR_TURN = "It is not your turn.. have some patience"
# The protocol has no general error message, so a refusal that is not listed here gets no reply.
_REFUSALS = {
    "draw_out_of_turn": ("+DRAW", "", _NOT_YOUR_TURN),
    "already_drawn": ("+DRAW", "", "You shall not draw!"),
    "draw_without_game": ("+DRAW", ""),
    "discard_out_of_turn": ("+PUTT", "f", "f", _NOT_YOUR_TURN),
    "not_drawn": ("+PUTT", "f", "f", "You shall not put a tile!"),
    "wrong_tiles": ("+PUTT", "f", "f"),
    "discard_without_game": ("+PUTT", "f", "f"),
    "join_before_login": ("+JLOB", "f"),
    "already_seated": ("+JLOB", "f", "Already in Lobby {}"),
    "table_full": ("+JLOB", "f", "Lobby {} full already, couldn't join"),
    "not_seated": ("+LLOB", "f"),
    "unknown_player": ("+CATC", "w", "", "{}", "f"),
}
_SCOPES = {"all": "b", "table": "l", "private": "w"}
_LETTERS = {listing: letter for letter, listing in parsing.LISTINGS.items()}
# The real client splits the answer `+LGAM f` at these characters.
_LIST_SEPARATORS = re.compile("[,:]")
# This matches a command and its first argument, if that is neither a rack nor a chat text. The
# client may have put a wrong separator between them, as in `LOGI:ann`.
_PUBLIC_PART = re.compile(
    r' *(?:(?:LOGI|NAME|LGAM|JLOB|DRAW)(?: +|[:=,;|\t] *|(?=\d))(?:"[^"]*"|[^ ]*)'
    r"|CATC +[blw](?= |$))",
    re.IGNORECASE,
)

_NAME_FIELDS: dict[type[Event], tuple[str, ...]] = {
    okey.NameTaken: ("name",),
    okey.PlayerList: ("names",),
    okey.PlayerJoined: ("name",),
    okey.PlayerLeft: ("name",),
    okey.Names: ("names",),
    okey.Highscores: ("entries",),
    game.Won: ("player",),
    Said: ("sender",),
    ChatSent: ("said",),
}


class OkeyCodec(Codec):
    naming_command = okey.TakeName
    name_fields = _NAME_FIELDS
    _ping_answer = b"+PING\r\n"

    def __init__(self, settings: Settings, variant: str) -> None:
        super().__init__(settings, variant)
        section = settings.section(OkeySettings)
        self._comma_lists = section.comma_lists
        self.pacing = Pacing(
            line_gap_s=section.line_gap_ms / 1000,
            ping=_line(["PING"]),
            ping_interval_s=section.ping_seconds,
            idle_timeout_s=section.idle_seconds,
            chat=(b"CATS ",),
            updates=(b"NAMS ", b"JOND ", b"LEFT "),
        )

    def framer(self) -> Framer:
        return LineFramer(_MAX_LINE_BYTES)

    def parse(self, frame: str) -> Message | bytes | None:
        word, *arguments = decode(frame) or [""]
        if word == "PING":
            return self._ping_answer
        # Acknowledgements and blank lines need no answer.
        if word.startswith("+") or word == "JOND" or not frame.strip():
            return None
        return parsing.parse(word, arguments)

    def render(self, event: Event) -> bytes:
        if isinstance(event, game.OkeyEvent):
            return _line(_from_match(event))
        if isinstance(event, okey.TableList):
            return _line(["+LGAM", _LETTERS[event.listing], self._table_list(event)])
        if isinstance(event, okey.LobbyEvent):
            return _line(_from_lobby(event))
        return _line(_from_core(event))

    def redact(self, frame: str) -> str:
        public = _PUBLIC_PART.match(frame)
        return cut(frame, public.end()) if public else first_word_only(frame, ("catc", "putt"))

    def match_lost(self) -> bytes:
        return self.render(game.NobodyWon())

    def rename_in(self, event: Event, old: str, new: str) -> Event:
        def shown(name: str) -> str:
            return new if name == old else name

        # A table's number must stay as it is, even if a team has that number as its name.
        match event:
            case okey.SeatList(tables):
                return okey.SeatList([(table, [*map(shown, names)]) for table, names in tables])
            case okey.TableList(listing, rows):
                return okey.TableList(listing, [(*row[:2], shown(row[2])) for row in rows])
        return super().rename_in(event, old, new)

    def _table_list(self, event: okey.TableList) -> str:
        if event.listing == "open":
            return encode(f"{number}:{players}" for number, players, _ in event.tables)
        nobody = " " if self._comma_lists else ""
        entries = [
            f"{number}:{_LIST_SEPARATORS.sub('_', winner) or nobody}"
            if event.listing == "finished"
            else number
            for number, _, winner in event.tables
        ]
        return ",".join(entries) if self._comma_lists else encode(entries)


def _from_match(event: game.OkeyEvent) -> Tokens:
    match event:
        case game.Stacks(tops, to_move, asked):
            return "+RSTA" if asked else "STAT", encode(tops), str(to_move)
        case game.Drew(tile):
            return "+DRAW", tile
        case game.Discarded(won):
            return "+PUTT", "t", "t" if won else "f"
        case game.Dealt(rack, seat):
            return "STRT", encode(rack), str(seat)
        # The new rack is sent as +WINC, because a second STRT freezes the real client.
        case game.Cheated(rack) | game.RackChanged(rack):
            return "+WINC", encode(rack)
        case game.Won(player):
            return "PWIN", player
        case game.NobodyWon():
            return ["EMPT"]
    return ()


def _from_lobby(event: okey.LobbyEvent) -> Tokens:
    match event:
        case okey.Names(names, asked):
            return "+RNAM" if asked else "NAMS", encode(names)
        case okey.NameTaken(name, is_login):
            return "+LOGI" if is_login else "+NAME", name
        case okey.LoggedOut():
            return ["+LOGO"]
        case okey.PlayerList(names):
            return "+LPLA", encode(names)
        case okey.SeatList(tables):
            return "+LLPL", encode(encode([number, *names]) for number, names in tables)
        case okey.Seated(number, created):
            return "+JLOB", "t", f"{'Created new' if created else 'Joined existing'} Lobby {number}"
        case okey.Unseated():
            return "+LLOB", "t"
        case okey.PlayerJoined(name):
            return "JOND", name
        case okey.PlayerLeft(name):
            return "LEFT", name
        case okey.ReadyNoted():
            return ["+REDY"]
        case okey.Highscores(entries):
            return "+HIGH", encode(encode(map(str, entry)) for entry in entries)
    return ()


def _from_core(event: Event) -> Tokens:
    match event:
        case Refused(code, _, detail):
            return [token.format(detail) for token in _REFUSALS.get(code, ())]
        case Said(scope, sender, text):
            return "CATS", _SCOPES[scope], text, sender
        case ChatSent(Said("private", _, text, target)):
            return "+CATC", "w", text, target, "t"
        case ChatSent(said):
            return "+CATC", _SCOPES[said.scope], said.text
    return ()


def _line(tokens: Tokens) -> bytes:
    return f"{encode(tokens)}\r\n".encode() if tokens else b""
