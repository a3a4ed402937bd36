"""This is the codec for the RoboRally protocol.

The course's own AI client quits when it gets a message name that it does not know.
"""

import re

from games.roborally import messages as race
from gateway.codec import Codec
from gateway.framing import Framer, LineFramer
from gateway.protocols.roborally import parsing
from shared._messages.common import Event, Message, Refused, Said
from shared._settings.models import Settings
from shared.realms.roborally.commands import COMMANDS
from shared.realms.roborally.messages import Notice, Request
from shared.realms.roborally.settings import RoboRallySettings
from shared.realms.roborally.wire import line, lines_of

_MAX_LINE_BYTES = 16_384
# Some clients treat these characters as the end of a line.
_BREAKS_LINES = re.compile("[\x0b\x0c\x1c-\x1e\x85\u2028\u2029]")

# The refusal codes in the next two sets are the protocol's message names in lower case.
_WITH_DETAIL = {
    "unknown_message",
    "incorrect_number_of_parameters",
    "name_already_in_use",
    "game_not_found",
    "scenario_not_found",
    "replay_not_found",
    "player_not_found",
    "ai_not_found",
    "joining_failed",
    "unknown_choice",
    "not_waiting_for_this_choice",
}
_WITHOUT_DETAIL = {
    "no_message",
    "server_access_denied",
    "registration_denied",
    "admin_privileges_denied",
    "game_is_already_running",
    "timeouts_could_not_be_parsed",
    "timeouts_must_not_be_negative",
}
# In these notices, only the fields with these indices are names. In all others, every field is one.
# A client may name its game after itself, so the names of games are treated like those of players.
_INDICES_OF_NAMES: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("AIS", "ALLOWED_COMMANDS", "REPLAYS", "SCENARIOS", "TIMEOUTS", "VERSION"), ()),
    "CONNECTION_CLOSED": (),
    "GAME": (4,),
    "PLAYER_KICKED": (0,),
    "PRIVATE_CHAT_MESSAGE": (0, 1),
}
_SILENT = {"sql_away", "ai_not_started", "put_off"}

_NAME_FIELDS: dict[type[Event], tuple[str, ...]] = {
    Notice: ("fields",),
    Said: ("sender", "target"),
    race.Started: ("game", "players"),
    race.Over: ("ranking",),
    race.Effect: ("player",),
    race.OtherAsked: ("player",),
    race.Chosen: ("player",),
    race.TimedOut: ("player",),
    race.CardPlayed: ("player",),
    race.Status: ("player",),
    race.Eliminated: ("player",),
    race.Arrived: ("player",),
    race.Left: ("player",),
}


class RoboRallyCodec(Codec):
    name_fields = _NAME_FIELDS

    def __init__(self, settings: Settings, variant: str) -> None:
        super().__init__(settings, variant)
        section = settings.section(RoboRallySettings)
        self._passwords = {
            "INTRODUCE": section.password,
            "REQUEST_ADMIN_PRIVILEGES": section.admin_password,
        }
        self.greeting = _encoded(line("WELCOME", section.welcome), "AWAITING_REGISTRATION")

    def framer(self) -> Framer:
        return LineFramer(_MAX_LINE_BYTES)

    def parse(self, frame: str) -> Message:
        return parsing.parse(frame, self._passwords)

    def redact(self, frame: str) -> str:
        return parsing.redact(frame)

    def render(self, event: Event) -> bytes:
        if type(event) is Refused:
            return b"" if event.code in _SILENT else _encoded(_refusal(event))
        if type(event) is Said:
            return _encoded(_chat(event))
        return _encoded(*lines_of(event))

    def match_lost(self) -> bytes:
        return _encoded(line("GAME_OVER"), line("CONNECTION_CLOSED", "The server lost the game."))

    def name_wanted_by(self, command: Message) -> str | None:
        match command:
            case Request("REGISTER", [name]):
                return name
        return None

    def with_name(self, command: Message, name: str) -> Message:
        return Request("REGISTER", (name,))

    def rename_in(self, event: Event, old: str, new: str) -> Event:
        if isinstance(event, Notice) and event.fields and event.name in _INDICES_OF_NAMES:
            indices, fields = _INDICES_OF_NAMES[event.name], enumerate(event.fields)
            renamed = (new if at in indices and text == old else text for at, text in fields)
            return Notice(event.name, tuple(renamed))
        return super().rename_in(event, old, new)

    def without_passwords(self, frame: str) -> str:
        command, *parameters = parsing.fields_of(frame) or [""]
        signature = COMMANDS.get(command.upper())
        is_well_formed = signature is not None and len(parameters) in signature.counts
        if signature and is_well_formed:
            given = (signature.required + signature.optional)[: len(parameters)]
            if "password" not in given:
                return frame
        return parsing.redact(frame)


def _refusal(refused: Refused) -> str:
    if refused.code in _WITH_DETAIL:
        return line(refused.code.upper(), refused.detail)
    if refused.code == "too_long":
        return line("CONNECTION_CLOSED", f"Line too long: {refused.reason}.")
    return (
        refused.code.upper()
        if refused.code in _WITHOUT_DETAIL
        else "MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE"
    )


def _chat(said: Said) -> str:
    if said.scope == "private":
        return line("PRIVATE_CHAT_MESSAGE", said.sender, said.target, said.text)
    name = "SERVER_CHAT_MESSAGE" if said.scope == "all" else "GAME_CHAT_MESSAGE"
    return line(name, said.sender, said.text)


def _encoded(*lines: str) -> bytes:
    text = "".join([f"{message}\n" for message in lines])
    return _BREAKS_LINES.sub(" ", text).encode()
