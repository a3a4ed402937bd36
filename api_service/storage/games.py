"""This module stores basic facts about each game that has results.

With them, the results can still be shown after the game's plug-in has been removed.
"""

from sqlalchemy import Connection, Engine

from api_service.storage.bulk import Rows, run
from api_service.storage.tables import GameRow
from games.registry import GAMES
from shared._games import catalogue
from shared._storage.packing import Unpacker, pack
from shared.errors import SetupError

_GAMES = Rows(GameRow, ["id", "facts"])
_unpack = Unpacker(catalogue.GameFacts)


def note(connection: Connection, game: str) -> None:
    _GAMES.upsert(connection, [(game, pack(catalogue.facts_of(game)))])


def recall(engine: Engine) -> list[catalogue.GameFacts]:
    """Load the stored games, and make the uninstalled ones known to this process.

    This is called repeatedly, because restoring a backup can add games.
    """
    with engine.connect() as connection:
        stored = [_unpack(blob) for blob in run(connection, "SELECT facts FROM games").scalars()]
    catalogue.remember(stored)
    return stored


def require_same_numbers(stored: list[catalogue.GameFacts]) -> None:
    """Raise `SetupError` if an installed game's number conflicts with the stored numbers.

    A match's id contains its game's number, so a number must always belong to the same game.
    """
    for facts in stored:
        for rules in GAMES.values():
            if (rules.id == facts.id) != (rules.number == facts.number):
                remedy = "that number again" if rules.id == facts.id else "another number"
                raise SetupError(
                    f"Results of {facts.id} are stored under the number {facts.number}, and "
                    f"{rules.id} now has the number {rules.number}; give it {remedy}."
                )
