"""This is the codec for the Hanze protocol.

The order of keys, the spaces and the quotes must not change, because real clients find values by
their position.
"""

import re
from collections.abc import Iterable
from functools import lru_cache, partial

from games import duel
from games.messages import Accepted
from games.registry import GAMES
from gateway.codec import Codec
from gateway.framing import Framer, LineFramer
from gateway.protocols.hanze import parsing
from gateway.protocols.hanze.dialects import ERRORS, GREETINGS
from gateway.protocols.hanze.help import LOGOUT_ALIASES, help_lines
from gateway.redaction import cut, first_word_only
from shared._messages.common import ChatSent, Event, Message, Refused, Said
from shared._settings.models import Settings
from shared.realms.hanze import REALM
from shared.realms.hanze import messages as hanze
from shared.realms.hanze.settings import HanzeSettings

_MAX_LINE_BYTES = 16_384
_CONTROLS = re.compile(f"[{parsing.CONTROLS}]")
_COMMENTS = {
    "played_out": "",
    "illegal_move": "Illegal move",
    "time_out": "Turn timelimit reached",
    "forfeit": "Player forfeited match",
    "left": "Client disconnected",
    "aborted": "Match aborted",
}
_PUBLIC_COMMANDS = {
    *("login", "logout", "get", "subscribe", "unsubscribe", "move", "forfeit", "challenge", "help"),
    *LOGOUT_ALIASES,
}
# A command also counts if the client forgot the space after it, as in `login:ann` or `move4`.
_FIRST_WORD = re.compile(r"\s*([a-z]*)")
_CHAT_COMMANDS = ("message", "msg")
# This finds a chat command that follows another command because the client forgot a line end.
_APPENDED_CHAT = re.compile(r"(message|msg)(?=\W)", re.IGNORECASE)

_NAME_FIELDS: dict[type[Event], tuple[str, ...]] = {
    duel.Paired: ("first_mover", "opponent"),
    duel.Moved: ("player",),
    hanze.PlayerList: ("names",),
}


class HanzeCodec(Codec):
    naming_command = hanze.Login
    name_fields = _NAME_FIELDS

    def __init__(self, settings: Settings, variant: str) -> None:
        super().__init__(settings, variant)
        section = settings.section(HanzeSettings)
        name, copyright_ = GREETINGS[section.dialect]
        self._server_name = section.greeting or name
        self._dialect = section.dialect
        self._games = settings.games_of(REALM.name)
        self._parse = partial(parsing.parse, games=self._games)
        # Short lines are cached, because bots send the same few lines again and again.
        self._parse_short = lru_cache(maxsize=1024)(self._parse)
        self._errors = ERRORS[section.dialect]
        self.greeting = _lines(self._server_name, section.copyright or copyright_)

    def framer(self) -> Framer:
        return LineFramer(_MAX_LINE_BYTES)

    def parse(self, frame: str) -> Message | bytes | None:
        request = self._parse_short(frame) if len(frame) < 32 else self._parse(frame)
        if request is None or isinstance(request, Message):
            return request
        if isinstance(request, parsing.ListGames):
            return _lines("OK", f"SVR GAMELIST {_list(GAMES[id_].title for id_ in self._games)}")
        texts = help_lines(request.topic, self._server_name, self._dialect)
        return _lines("OK", *(f"SVR HELP {text}" for text in texts))

    def redact(self, frame: str) -> str:
        word = _FIRST_WORD.match(frame.lower())
        if not word or word[1] not in _PUBLIC_COMMANDS:
            return first_word_only(frame, _CHAT_COMMANDS)
        chat = _APPENDED_CHAT.search(frame)
        return cut(frame, chat.end()) if chat else frame

    def match_lost(self) -> bytes:
        return self.render(duel.Ended("draw", (0, 0), "aborted"))

    def render(self, event: Event) -> bytes:
        # These two events come first and take a fast path. They contain player names, so they are
        # seldom in the renderer's cache.
        if type(event) is duel.Moved and event.legal:
            moved = f'PLAYER: "{event.player}", MOVE: "{event.move}", DETAILS: ""'
            return f"SVR GAME MOVE {{{moved}}}\r\n".encode()
        if type(event) is duel.Paired:
            game = f'PLAYERTOMOVE: "{event.first_mover}", GAMETYPE: "{event.title}"'
            return f'SVR GAME MATCH {{{game}, OPPONENT: "{event.opponent}"}}\r\n'.encode()
        match event:
            case duel.Moved(player, move):
                move = parsing.BREAKS_PARSERS.sub("", move)
                return _event("GAME MOVE", PLAYER=player, MOVE=move, DETAILS="Illegal move")
            case duel.Ended(verdict, (one, two), reason):
                kind, comment = f"GAME {verdict.upper()}", _COMMENTS[reason]
                return _event(kind, PLAYERONESCORE=one, PLAYERTWOSCORE=two, COMMENT=comment)
            case Refused("illegal_move"):
                # This protocol sends no error for an illegal move. The player loses the match.
                return b""
            case Refused(code, _, detail):
                text = self._errors.get(code, "Internal server error")
                return _lines("ERR " + text.format(_CONTROLS.sub("", detail)))
            case hanze.PlayerList(names):
                return _lines(f"SVR PLAYERLIST {_list(names)}")
            case hanze.Challenged(challenger, number, title, seconds):
                fields = {"CHALLENGER": challenger, "CHALLENGENUMBER": number, "GAMETYPE": title}
                return _event(
                    "GAME CHALLENGE", **fields, **({"TURNTIME": seconds} if seconds else {})
                )
            case hanze.ChallengeCancelled(number):
                return _event("GAME CHALLENGE CANCELLED", CHALLENGENUMBER=number)
            case Said(_, sender, text):
                harmless = _CONTROLS.sub(" ", text).replace('"', "'")
                return _event("MESSAGE", PLAYERNAME=sender, MESSAGE=harmless)
            case duel.YourTurn():
                return _event("GAME YOURTURN", TURNMESSAGE="")
            case Accepted() | ChatSent():
                return _lines("OK")
        return b""


def _lines(*lines: str) -> bytes:
    return "".join([f"{line}\r\n" for line in lines]).encode()


def _list(items: Iterable[str]) -> str:
    return "[" + ", ".join(f'"{item}"' for item in items) + "]"


def _event(kind: str, /, **fields: object) -> bytes:
    pairs = ", ".join([f'{key}: "{value}"' for key, value in fields.items()])
    return f"SVR {kind} {{{pairs}}}\r\n".encode()
