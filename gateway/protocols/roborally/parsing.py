"""Lines to commands. Whether a command is allowed in its sender's state is the lobby's to say."""

import difflib
import hashlib
import hmac
import re
from collections.abc import Mapping

from games.messages import Message, Refusal
from games.roborally.messages import Answer
from shared.realms.roborally.commands import COMMANDS
from shared.realms.roborally.messages import Guess, Miscounted, Request

_BLANKS = "".join(map(chr, range(0x21)))  # what Java's `trim` removes
_INDEX = re.compile(r"[+-]?0*[0-9]{1,9}")
_MAX_INDICES = 256
_HIDDEN = "***"


def fields_of(frame: str) -> list[str]:
    kept = frame.rstrip("|")
    return [field.strip(_BLANKS) for field in kept.split("|")] if kept or not frame else []


def parse(frame: str, passwords: Mapping[str, str]) -> Message:
    """`passwords` has the right one for each command that checks one."""
    fields = fields_of(frame)
    if not fields:
        raise Refusal("no_message", "the line holds nothing but separators")
    command, parameters = fields[0].upper(), fields[1:]
    if command not in COMMANDS:
        reason = "there is no such command; fields are separated by |; see GET_ALLOWED_COMMANDS"
        raise Refusal("unknown_message", reason, command)
    if len(parameters) not in COMMANDS[command].counts:
        return Miscounted(command, len(parameters))
    if command == "GAME_CHOICE":
        return Answer(parameters[0], _indices(parameters[1]))
    public = _public_count(command)
    if command in passwords:
        return Guess(command, _is_same("".join(parameters[public:]), passwords[command]))
    return Request(command, tuple(parameters[:public]))


def redact(frame: str, passwords: Mapping[str, str]) -> str:
    """Keeps only what cannot be a password, even one that is wrong or in the wrong place."""
    first, *parameters = fields_of(frame) or [""]
    command = first.upper()
    if command in COMMANDS:
        public = 0 if command in passwords else _public_count(command)
        if public is not None and parameters[public:]:
            frame = " | ".join([first, *parameters[:public], _HIDDEN])
    elif first or parameters:
        word = re.split(r"[^A-Za-z_]", first[:40])[0]
        is_typo = difflib.get_close_matches(word.upper(), COMMANDS, cutoff=0.7)
        word = next((word[: len(one)] for one in passwords if command.startswith(one)), word)
        frame = f"{word} {_HIDDEN}" if is_typo else _HIDDEN
    for password in filter(None, passwords.values()):
        frame = re.sub(re.escape(password), _HIDDEN, frame, flags=re.IGNORECASE)
    return frame


def _public_count(command: str) -> int | None:
    """How many parameters come before the password; None if the command has none."""
    names = COMMANDS[command].required + COMMANDS[command].optional
    return names.index("password") if "password" in names else None


def _is_same(given: str, password: str) -> bool:
    """Digests have one length, so the time taken does not tell even the password's."""
    return hmac.compare_digest(*(hashlib.sha256(t.encode()).digest() for t in (given, password)))


def _indices(text: str) -> tuple[int, ...]:
    words = (word.strip(_BLANKS) for word in text.split(","))
    numbers = dict.fromkeys(
        int(word) for word in words if len(word) < 20 and _INDEX.fullmatch(word)
    )
    return tuple(numbers)[:_MAX_INDICES]
