"""These functions choose the names of the server's own bots, and keep them apart from teams."""

from collections.abc import Iterator
from itertools import count

from shared._teams.directory import TeamDirectory
from shared._teams.keys import KEY_LENGTH, SEPARATOR, hash_key


def possible_names(stem: str, how_many: int) -> Iterator[str]:
    """Yield names without end, the best first. Each is the stem followed by a number.

    A stem such as `team1` has a number already. A single bot gets it as it is, and otherwise `_`
    keeps the two numbers apart.
    """
    is_numbered = stem[-1:].isdigit()
    if is_numbered and how_many == 1:
        yield stem
    for number in count(1):
        yield f"{stem}_{number}" if is_numbered else f"{stem}{number}"


def clash_with_teams(stem: str, teams: TeamDirectory) -> str | None:
    """Return a sentence if this is a team's name or login, or else None.

    The sentence does not repeat the stem, because that may hold a key.
    """
    if team := teams.resembling(stem):
        return f"A bot cannot have this name, because it is or looks like the team {team.name}."
    starts = (stem[:end] for end, character in enumerate(stem) if character == SEPARATOR)
    parts = (stem[start : start + KEY_LENGTH] for start in range(len(stem) - KEY_LENGTH + 1))
    if any(map(teams.named, starts)) or any(teams.with_key_hash(hash_key(part)) for part in parts):
        return "A bot cannot have this name, because it is or looks like a team's login."
    return None
