"""This module describes the hexagons of the board, which are called fields.

A field is named by a letter: a capital letter for land, and a small letter for sea. An edge is
named by the letters of its two fields, and a vertex (a corner) by those of its three fields, from
top to bottom and then from left to right.
"""

from collections.abc import Iterable
from itertools import combinations

_ROWS = ("abcd", "eABCf", "gDEFGh", "iHIJKLj", "kMNOPl", "mQRSn", "opqr")
_STEPS = {(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)}

COORDINATES = {
    field: (max(-3, row - 6) + column, 3 - row)
    for row, fields in enumerate(_ROWS)
    for column, field in enumerate(fields)
}
FIELDS = tuple(COORDINATES)
LAND = tuple(field for field in FIELDS if field.isupper())


def _touch(one: str, other: str) -> bool:
    (x, y), (other_x, other_y) = COORDINATES[one], COORDINATES[other]
    return (x - other_x, y - other_y) in _STEPS


def _places(size: int) -> tuple[str, ...]:
    """Return the places on land or coast where `size` fields meet: 2 for edges, 3 for vertices."""
    return tuple(
        "".join(fields)
        for fields in combinations(FIELDS, size)
        if any(map(str.isupper, fields)) and all(_touch(*two) for two in combinations(fields, 2))
    )


EDGES = _places(2)
VERTICES = _places(3)
CORNERS = {field: tuple(vertex for vertex in VERTICES if field in vertex) for field in LAND}
ENDS = {edge: tuple(vertex for vertex in VERTICES if set(edge) < set(vertex)) for edge in EDGES}
EDGES_AT = {vertex: tuple(edge for edge in EDGES if vertex in ENDS[edge]) for vertex in VERTICES}


def far_end(edge: str, vertex: str) -> str:
    one, other = ENDS[edge]
    return other if vertex == one else one


NEIGHBOURS = {
    vertex: tuple(far_end(edge, vertex) for edge in EDGES_AT[vertex]) for vertex in VERTICES
}
_BY_LETTERS = {tuple(sorted(place)): place for place in (*FIELDS, *EDGES, *VERTICES)}


def place_of(fields: Iterable[str]) -> str | None:
    """Return the field, edge or vertex that these fields name, in any order, or else None."""
    return _BY_LETTERS.get(tuple(sorted(fields)))
