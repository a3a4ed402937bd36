"""This module stores teams. Of a team's key and token, only the hashes are stored."""

from collections import Counter
from collections.abc import Collection, Sequence
from time import time
from typing import NamedTuple

from sqlalchemy import Connection, Engine

from api_service.storage import voiding
from api_service.storage.bulk import Rows, run
from api_service.storage.database import writing
from api_service.storage.errors import Conflict, NotStored
from api_service.storage.names import player_key, storable
from api_service.storage.tables import _TeamRow
from shared._games.catalogue import KNOWN
from shared._names.mentions import caseless
from shared._storage.matches import first_match_id_at
from shared._teams import keys
from shared._teams.directory import MAX_TEAMS


class StoredTeam(NamedTuple):
    name_key: str
    name: str
    key_hash: str
    token_hash: str
    added_ms: int


class Secrets(NamedTuple):
    name: str
    login: str
    token: str


_TEAMS = Rows(_TeamRow, StoredTeam._fields)
_NAMES_IN_MESSAGE = 10
# These are the seats that a name had before a team owned it, in matches that are not void.
_EARLIER_SEATS = """
FROM seats s JOIN countings c ON c.match_id = s.match_id
WHERE s.player_key = :key AND s.game = :game AND s.match_id < :before AND c.counts
  AND NOT EXISTS (SELECT 1 FROM voids v WHERE v.match_id = s.match_id)
"""


def every(connection: Connection) -> list[StoredTeam]:
    rows = run(connection, f"SELECT {', '.join(StoredTeam._fields)} FROM teams")
    return sorted(StoredTeam(*row) for row in rows)


def count(connection: Connection) -> int:
    return int(run(connection, "SELECT count(*) FROM teams").scalar_one())


def among(connection: Connection, names: Collection[str]) -> set[str]:
    """Return those of the names that belong to teams."""
    found = _TEAMS.find(connection, name_key={_key_of(name) for name in names})
    team_keys = {row[0] for row in found}
    return {name for name in names if _key_of(name) in team_keys}


def named(connection: Connection, name: str) -> StoredTeam:
    for row in _TEAMS.find(connection, name_key=[_key_of(name)]):
        return StoredTeam(*row)
    raise NotStored(f"There is no team {name[:50]!r}.")


def with_token(connection: Connection, token: str) -> StoredTeam | None:
    rows = _TEAMS.find(connection, token_hash=[keys.hash_token(token)])
    return StoredTeam(*rows[0]) if rows else None


def new_names(connection: Connection, names: Sequence[str], *, skip_existing: bool) -> list[str]:
    """Return the names that are not teams yet. Raise `Conflict` if they cannot be added."""
    existing = among(connection, names)
    if existing and not skip_existing:
        listed = ", ".join(sorted(existing)[:_NAMES_IN_MESSAGE])
        more = f" and {n} more" if (n := len(existing) - _NAMES_IN_MESSAGE) > 0 else ""
        raise Conflict(f"No team was added, because these exist already: {listed}{more}.")
    new = [name for name in names if name not in existing]
    if count(connection) + len(new) > MAX_TEAMS:
        raise Conflict(f"No team was added, because a server can have only {MAX_TEAMS:,} teams.")
    return new


def add(engine: Engine, names: Sequence[str], void_for: Sequence[str]) -> tuple[list[Secrets], int]:
    """Add all of the teams or none, and void the earlier matches of those in `void_for`.

    Return the new teams' secrets, and how many matches were voided.
    """
    with writing(engine) as connection:
        now_ms = int(time() * 1000)
        new = new_names(connection, names, skip_existing=False)
        made = [_with_new_secrets(name, now_ms) for name in new]
        _TEAMS.insert(connection, [team for team, _ in made])
        voided = sum(_void_earlier(connection, name) for name in void_for)
    return [secrets for _, secrets in made], voided


def reset(engine: Engine, name: str) -> Secrets:
    """Give the team a new key and a new token. The old ones stop working."""
    with writing(engine) as connection:
        old = named(connection, name)
        team, secrets = _with_new_secrets(old.name, old.added_ms)
        _TEAMS.upsert(connection, [team])
    return secrets


def remove(engine: Engine, name: str) -> str:
    """Remove the team and return its name as it was stored. Its results stay."""
    with writing(engine) as connection:
        team = named(connection, name)
        run(connection, "DELETE FROM teams WHERE name_key = :key", key=team.name_key)
    return team.name


def count_earlier_matches(connection: Connection, added_ms: dict[str, int]) -> Counter[str]:
    """Count the matches that count for each name, and that began before its team was added."""
    counts: Counter[str] = Counter()
    for game in KNOWN:
        names = {player_key(game, name): name for name in added_ms}
        played = "SELECT DISTINCT player_key FROM seats WHERE player_key IN :keys AND game = :game"
        keys_found = run(connection, played, keys=list(names), game=game).scalars() if names else ()
        for key in list(keys_found):
            before = first_match_id_at(added_ms[names[key]])
            query = f"SELECT count(DISTINCT s.match_id) {_EARLIER_SEATS}"
            found = run(connection, query, key=key, game=game, before=before)
            counts[names[key]] += found.scalar_one()
    return counts


def void_earlier_matches(engine: Engine, name: str) -> int:
    """Void the matches that this name had before it was a team, and return how many."""
    with writing(engine) as connection:
        return _void_earlier(connection, name)


def _void_earlier(connection: Connection, name: str) -> int:
    team, voided = named(connection, name), 0
    before = first_match_id_at(team.added_ms)
    for game in KNOWN:
        values = {"key": player_key(game, team.name), "game": game, "before": before}
        voided += voiding.order_recounts(connection, _EARLIER_SEATS, values)
        seats = f"SELECT s.match_id, s.seat {_EARLIER_SEATS}"
        run(connection, f"INSERT INTO voids (match_id, cause) {seats}", **values)
    return voided


def _key_of(name: str) -> str:
    return caseless(storable(name))


def _with_new_secrets(name: str, added_ms: int) -> tuple[StoredTeam, Secrets]:
    key, token = keys.new_key(), keys.new_token()
    team = StoredTeam(_key_of(name), name, keys.hash_key(key), keys.hash_token(token), added_ms)
    return team, Secrets(name, f"{name}{keys.SEPARATOR}{key}", token)
