"""The directory is the list of all teams, as each gateway and each lobby keeps it in memory.

SQL holds the original. The API copies it to Redis, so that a login needs no query to SQL.
"""

from collections.abc import Iterable
from functools import cached_property

from shared._messages.teams import Team
from shared._names.mentions import caseless
from shared._names.name_keys import MAX_COMPARED_CHARACTERS
from shared._teams.names import appearance_of

MAX_TEAMS = 5000

# This stream has one entry. Its field `v` is a digest of the teams, and `m` is a packed `SetTeams`.
DIRECTORY_STREAM = "parlour:teams"


def acknowledgement_key(gateway: int) -> str:
    """Return the key in which a gateway says, for a short time, which digest it has loaded."""
    return f"parlour:gateway:{gateway}:teams"


class TeamDirectory:
    def __init__(self, teams: Iterable[Team] = ()) -> None:
        self._by_key_hash = {team.key_hash: team for team in teams}
        self._by_name = {caseless(team.name): team for team in self._by_key_hash.values()}

    def __len__(self) -> int:
        return len(self._by_key_hash)

    def named(self, name: str) -> Team | None:
        """Return the team that has this name, in upper or lower case."""
        return self._by_name.get(caseless(name))

    def with_key_hash(self, key_hash: str) -> Team | None:
        return self._by_key_hash.get(key_hash)

    def resembling(self, name: str) -> Team | None:
        """Return the team that has this name, or a name that looks like it."""
        if not self._by_name:
            return None
        name = name[:MAX_COMPARED_CHARACTERS]
        return self.named(name) or self._by_appearance.get(appearance_of(name))

    @cached_property
    def _by_appearance(self) -> dict[str, Team]:
        return {appearance_of(team.name): team for team in self._by_name.values()}
