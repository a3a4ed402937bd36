"""This module checks a request for a tournament against its game, and returns its terms.

The lobby checks whatever depends on the current situation, such as who is connected.
"""

from typing import NoReturn

from fastapi import HTTPException

from api_service.context import rules_named
from api_service.tournaments.schemas import NewTournament
from shared.tournaments.records import Format, Terms, fewest_at_table

_TWO_PLAYER_FORMATS: tuple[Format, ...] = ("round_robin", "swiss", "knockout")
_FORMATS_USING_FIELD = {
    "twice": ("round_robin",),
    "rounds": ("swiss", "tables"),
    "table_size": ("tables",),
}


def terms_of(order: NewTournament) -> Terms:
    rules = rules_named(order.game)
    formats: tuple[Format, ...] = _TWO_PLAYER_FORMATS if rules.seats[-1] == 2 else ("tables",)
    format_ = order.format or formats[0]
    if format_ not in formats:
        _refuse(f"`format` must be {' or '.join(formats)} for {rules.title}")
    for field, formats_using_it in _FORMATS_USING_FIELD.items():
        if getattr(order, field) and format_ not in formats_using_it:
            _refuse(f"`{field}` applies only to {' and '.join(formats_using_it)}")
    sizes = range(fewest_at_table(rules.id), rules.seats.stop)
    if order.table_size is not None and order.table_size not in sizes:
        _refuse(f"`table_size` must be {' or '.join(map(str, sizes))} for {rules.title}")
    given = order.model_dump(include=set(Terms.__struct_fields__) - {"game", "format"})
    return Terms(rules.id, format_, **given)


def _refuse(problem: str) -> NoReturn:
    raise HTTPException(422, f"{problem}.")
