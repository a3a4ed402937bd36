"""This module turns the lines of RoboRally clients into commands.

The lobby, and not this module, decides whether the sender may use a command at that moment.
"""

import difflib
import hashlib
import hmac
import re
from collections.abc import Mapping
from itertools import takewhile

from games.messages import Message, Refusal
from games.roborally.messages import Answer
from shared.realms.roborally.commands import COMMANDS
from shared.realms.roborally.messages import Guess, Miscounted, Request

_BLANKS = "".join(map(chr, range(0x21)))  # These are the characters that Java's `trim` removes.
_INDEX = re.compile(r"[+-]?0*[0-9]{1,9}")
_MAX_INDICES = 256
_HIDDEN = "***"
_PUBLIC = {"name", "game", "scenario", "profile", "type", "indices", "ms"}
# This matches a command, a wrong separator and one word, as in `REGISTER:ann`.
_WRONG_SEPARATOR = re.compile(r"([A-Za-z_]+) *[:=,;] *\w*")


def fields_of(frame: str) -> list[str]:
    kept = frame.rstrip("|")
    return [field.strip(_BLANKS) for field in kept.split("|")] if kept or not frame else []


def parse(frame: str, passwords: Mapping[str, str]) -> Message:
    """Turn a line into a command, or raise `Refusal`.

    `passwords` maps each command that needs a password to the correct password.
    """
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


def redact(frame: str, passwords: object = None) -> str:
    """Keep the command and its first parameters, as far as their names are in `_PUBLIC`.

    `passwords` is not used, because removing a password by its value would leave a gap that reveals
    it.
    """
    first, *parameters = fields_of(frame) or [""]
    signature = COMMANDS.get(first.upper())
    if signature is None:
        if (start := _WRONG_SEPARATOR.match(first)) and _takes_only_public_text(start[1]):
            return frame if start[0] == frame.strip(_BLANKS) else f"{start[0]} {_HIDDEN}"
        return f"{_misspelt_command(first)} {_HIDDEN}".lstrip() if first or parameters else frame
    public = len(list(takewhile(_PUBLIC.__contains__, signature.required + signature.optional)))
    # A line end may be missing, so the last parameter may contain the start of the next line.
    if len(parameters) > signature.counts[-1]:
        public = min(public, max(signature.counts[-1] - 1, 0))
    return " | ".join([first, *parameters[:public], _HIDDEN]) if parameters[public:] else frame


def _takes_only_public_text(command: str) -> bool:
    signature = COMMANDS.get(command.upper())
    names = signature.required + signature.optional if signature else ()
    return bool(names) and _PUBLIC.issuperset(names)


def _misspelt_command(text: str) -> str:
    """Return the start of the text if it looks like a command, and otherwise an empty string.

    Other text is hidden, because a line could be just a password.
    """
    word = re.split(r"[^A-Za-z_]", text[:40])[0]
    if prefixes := [command for command in COMMANDS if word.upper().startswith(command)]:
        return word[: max(map(len, prefixes))]
    for command in difflib.get_close_matches(word.upper(), COMMANDS, n=1, cutoff=0.7):
        blocks = difflib.SequenceMatcher(None, word.upper(), command).get_matching_blocks()
        end = max(block.a + block.size for block in blocks if block.size)
        return word if len(word) <= min(end + 2, len(command) + 1) else word[:end]
    return ""


def _public_count(command: str) -> int | None:
    """Return how many parameters come before the password, or None if there is no password."""
    names = COMMANDS[command].required + COMMANDS[command].optional
    return names.index("password") if "password" in names else None


def _is_same(given: str, password: str) -> bool:
    """Compare the two texts in constant time.

    Their digests always have the same length, so the time does not even reveal the password's
    length.
    """
    return hmac.compare_digest(*(hashlib.sha256(t.encode()).digest() for t in (given, password)))


def _indices(text: str) -> tuple[int, ...]:
    words = (word.strip(_BLANKS) for word in text.split(","))
    numbers = dict.fromkeys(
        int(word) for word in words if len(word) < 20 and _INDEX.fullmatch(word)
    )
    return tuple(numbers)[:_MAX_INDICES]
