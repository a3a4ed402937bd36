"""Lines to commands. Whether a command is allowed in its sender's state is the lobby's to say."""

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

_BLANKS = "".join(map(chr, range(0x21)))  # what Java's `trim` removes
_INDEX = re.compile(r"[+-]?0*[0-9]{1,9}")
_MAX_INDICES = 256
_HIDDEN = "***"
_PUBLIC = {"name", "game", "scenario", "profile", "type", "indices", "ms"}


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


def redact(frame: str, passwords: object = None) -> str:
    """Keeps the leading fields that the command's signature names as public.

    It has no use for the `passwords`: a gap where one had been would tell it.
    """
    first, *parameters = fields_of(frame) or [""]
    signature = COMMANDS.get(first.upper())
    if signature is None:
        return f"{_misspelt_command(first)} {_HIDDEN}".lstrip() if first or parameters else frame
    public = len(list(takewhile(_PUBLIC.__contains__, signature.required + signature.optional)))
    if len(parameters) > signature.counts[-1]:  # the last may run into a further line
        public = min(public, max(signature.counts[-1] - 1, 0))
    return " | ".join([first, *parameters[:public], _HIDDEN]) if parameters[public:] else frame


def _misspelt_command(text: str) -> str:
    """Empty unless it begins much like a command, since a line can be a bare password."""
    word = re.split(r"[^A-Za-z_]", text[:40])[0]
    if glued := [command for command in COMMANDS if word.upper().startswith(command)]:
        return word[: max(map(len, glued))]
    for command in difflib.get_close_matches(word.upper(), COMMANDS, n=1, cutoff=0.7):
        blocks = difflib.SequenceMatcher(None, word.upper(), command).get_matching_blocks()
        end = max(block.a + block.size for block in blocks if block.size)
        return word if len(word) <= min(end + 2, len(command) + 1) else word[:end]
    return ""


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
