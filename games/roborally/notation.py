"""This module reads and writes tiles as text, such as `(Cs CR15)[W _ (W L L) _]`.

Scenario files and the protocol both use this notation.
"""

import re
from functools import lru_cache

from games.roborally.board import BELTS, CURRENTS, DIRECTIONS, Board, Element, Tile

MAX_SIDE = 50
_MAX_GROUP = 8
_ALL_PHASES = "12345"
_TILE = re.compile(r"(\([^()\[\]]*\)|[^\s()\[\]]+)(?:\s*\[([^\[\]]*)\])?(?:\s+|$)")
_ELEMENT = re.compile(r"([A-Z]+)([a-z0-9]*)")
_EDGE_ELEMENT = re.compile(r"PU[0-9]*|\S")
_EDGE_SLOT = re.compile(r"\([^()]*\)|PU[0-9]*|\S")

_NOTHING = ("", "no parameter")
_NUMBER = ("[1-9]", "one digit from 1 to 9")
_PHASES = ("[1-5]{0,5}", "phase digits from 1 to 5")
_SIDES = ("[nesw]{1,5}", "its exit side and then any entry sides, out of n, e, s and w")
_CENTRE_PARAMETERS = {
    **dict.fromkeys(("R", "U", "P", "WA", "DW", "RW", "RA"), _NOTHING),
    **dict.fromkeys(("SP", "CP"), _NUMBER),
    **dict.fromkeys(("CR", "F", "FF"), _PHASES),
    **dict.fromkeys(BELTS + CURRENTS, _SIDES),
    "G": ("[lrt]", "l, r or t"),
}
_EDGE_PARAMETERS = {"W": _NOTHING, "S": _NOTHING, "L": _NOTHING, "PU": _PHASES}


class BadTile(ValueError):
    pass


def read_row(text: str, *, from_wire: bool = False) -> list[Tile]:
    """Read a row of tiles.

    An `F` without digits is a flamer that always burns if the text comes from the protocol
    (`from_wire`), and one that never burns if it comes from a file.
    """
    tiles: list[Tile] = []
    at, text = 0, text.strip()
    while at < len(text):
        if len(tiles) == MAX_SIDE:
            raise BadTile(f"a row may have at most {MAX_SIDE} tiles")
        found = _TILE.match(text, at)
        try:
            if found is None:
                raise BadTile(f"{text[at : at + 20]!r} has unpaired brackets or lacks a space")
            tiles.append(Tile(_read_centre(found[1], from_wire), _read_edges(found[2])))
        except BadTile as fault:
            raise BadTile(f"tile {len(tiles) + 1}: {fault}") from None
        at = found.end()
    return tiles


@lru_cache(maxsize=64)
def board_of(wire_rows: tuple[str, ...]) -> Board:
    return Board([read_row(row, from_wire=True) for row in wire_rows])


def wire_row(tiles: list[Tile]) -> str:
    return " ".join(map(_wire_tile, tiles))


def _read_centre(text: str, from_wire: bool) -> tuple[Element, ...]:
    words = text.strip("()").split()
    if from_wire:
        words = ["F" + _ALL_PHASES if word == "F" else word for word in words]
    return _read_group(words, _CENTRE_PARAMETERS, "in the centre")


def _read_edges(text: str | None) -> dict[str, tuple[Element, ...]]:
    slots = _EDGE_SLOT.findall("____" if text is None else text)
    groups = [
        _read_group(_EDGE_ELEMENT.findall(slot.strip("()") or slot), _EDGE_PARAMETERS, "on an edge")
        for slot in slots
    ]
    if len(groups) != len(DIRECTIONS):
        raise BadTile(f"[...] needs four slots (north, east, south, west), but has {len(groups)}")
    return dict(zip(DIRECTIONS, groups, strict=True))


def _read_group(
    words: list[str], parameters: dict[str, tuple[str, str]], where: str
) -> tuple[Element, ...]:
    if len(words) > _MAX_GROUP:
        raise BadTile(f"a group may have at most {_MAX_GROUP} elements")
    elements = []
    for word in (word for word in words if word != "_"):
        found = _ELEMENT.fullmatch(word)
        if found is None or found[1] not in parameters:
            codes = ", ".join(sorted(parameters))
            raise BadTile(f"{word[:20]!r} is no element {where}; the codes are {codes} and _")
        code, parameter = found.groups()
        pattern, expected = parameters[code]
        if not re.fullmatch(pattern, parameter):
            raise BadTile(f"{code} takes {expected}, but has {parameter[:20]!r}")
        elements.append(_in_standard_form(code, parameter))
    return tuple(elements)


def _in_standard_form(code: str, parameter: str) -> Element:
    if code in BELTS + CURRENTS:
        entries = parameter[1:] or "swne"["nesw".index(parameter)]
        return Element(code, parameter[0] + "".join(side for side in "nesw" if side in entries))
    return Element("F" if code == "FF" else code, "".join(sorted(set(parameter))))


def _wire_tile(tile: Tile) -> str:
    edges = "".join(_wire_group(group, "") for group in tile.edges.values())
    return _wire_group(tile.centre, " ") + ("" if edges == "____" else f"[{edges}]")


def _wire_group(elements: tuple[Element, ...], gap: str) -> str:
    text = gap.join(map(_wire_element, elements))
    return f"({text})" if len(elements) > 1 else text or "_"


def _wire_element(element: Element) -> str:
    if element.code == "F":
        return "F" if element.parameter == _ALL_PHASES else "FF" + element.parameter
    return element.code + element.parameter
