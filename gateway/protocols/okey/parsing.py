"""This module turns an Okey request into a command.

Extra tokens at the end of a request are debug text, and are ignored.
"""

import re

from games.messages import Message, Refusal
from games.okey import messages as game
from games.okey.tiles import COLOURS, NUMBERS, RACK, Slot, padded
from shared.realms.okey import messages as okey
from shared.realms.okey.tokens import decode

_INTEGER = re.compile(r"([+-]?)0*([0-9]{1,10})")
# A token never contains CR or LF, but some clients also end a line at these characters.
_LINE_BREAKS = re.compile("[\v\f\x1c-\x1e\x85\u2028\u2029]")
_SOURCES: dict[str, game.Source] = {"m": "main", "e": "exchange"}
LISTINGS: dict[str, okey.Listing] = {"o": "open", "r": "running", "f": "finished"}
_WITHOUT_ARGUMENTS: dict[str, Message] = {
    "LOGO": okey.Logout(),
    "LPLA": okey.ListPlayers(),
    "LLPL": okey.ListSeats(),
    "HIGH": okey.ListHighscores(),
    "LLOB": okey.LeaveTable(),
    "RNAM": okey.AskNames(),
    "REDY": okey.Ready(),
    "RSTA": game.AskStacks(),
    "WINC": game.Cheat(),
}
_USAGE = {
    "LOGI": "LOGI takes a name, as in: LOGI ant",
    "NAME": "NAME takes a name, as in: NAME ant",
    "LGAM": "LGAM takes o (open), r (running) or f (finished), as in: LGAM o",
    "JLOB": "JLOB takes a lobby number that fits 32 bits, as in: JLOB 1",
    "CATC": 'CATC takes b or l and a text, or w, a text and a name, as in: CATC w "hi you%" ant',
    "PUTT": f"PUTT takes a tile and a list of up to {RACK} slots, each a tile or empty; a tile is "
    f"number:COLOUR, from 0 to 13 and one of {', '.join(COLOURS)}",
}
_COMMANDS = ", ".join(sorted([*_WITHOUT_ARGUMENTS, *_USAGE, "DRAW", "PING"]))


def parse(word: str, arguments: list[str]) -> Message:
    if word in _WITHOUT_ARGUMENTS:
        return _WITHOUT_ARGUMENTS[word]
    match word, arguments:
        case "DRAW", _:
            return game.Draw(_SOURCES.get(arguments[0]) if arguments else None)
        case "PUTT", [tile, rack, *_] if len(slots := decode(rack)) <= RACK:
            return game.Discard(_slot(tile), padded([_slot(slot) for slot in slots]))
        case "LOGI" | "NAME", [name, *_]:
            return okey.TakeName(name, is_login=word == "LOGI")
        case "LGAM", [letter, *_] if letter in LISTINGS:
            return okey.ListTables(LISTINGS[letter])
        case "JLOB", [text, *_] if (number := _integer(text)) is not None:
            return okey.JoinTable(number)
        case "CATC", ["b", text, *_]:
            return okey.Chat("all", _one_line(text))
        case "CATC", ["l", text, *_]:
            return okey.Chat("table", _one_line(text))
        case "CATC", ["w", text, name, *_]:
            return okey.Chat("private", _one_line(text), _one_line(name))
    raise Refusal("malformed", _USAGE.get(word) or f"unknown command; the commands are {_COMMANDS}")


def _integer(text: str) -> int | None:
    found = _INTEGER.fullmatch(text)
    if found and -(2**31) <= (number := int(found[1] + found[2])) < 2**31:
        return number
    return None


def _slot(text: str) -> Slot:
    if not text:
        return None
    digits, _, colour = text.partition(":")
    number = _integer(digits)
    if colour not in COLOURS or (number != 0 and number not in NUMBERS):
        raise Refusal("malformed", _USAGE["PUTT"])
    return f"{number}:{colour}"


def _one_line(text: str) -> str:
    return _LINE_BREAKS.sub(" ", text)
