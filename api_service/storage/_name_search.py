"""This module finds a player's name in stored matches and tournaments, so it can be erased.

Every spelling that the protocol treats as the same name is found.
"""

from collections.abc import Iterable
from functools import lru_cache

from msgspec.structs import replace

from api_service.storage.names import player_key, storable
from games import causes
from shared._games.catalogue import KNOWN
from shared._names.mentions import Mentions
from shared._storage.packing import encode, readable_steps_of, unpack_replay
from shared.tournaments.records import Tournament

_TAGS_OF_STEPS_WITH_NAMES = [
    encode(kind.__struct_config__.tag) for kind in (causes.Join, causes.Rename)
]


class NameSearch:
    def __init__(self, name: str) -> None:
        self.keys = {game: player_key(game, name) for game in list(KNOWN)}
        self._name = name
        self.mentions = Mentions(storable(name))
        self.is_theirs = lru_cache(10_000)(self._is_theirs)

    def _is_theirs(self, game: str, name: str) -> bool:
        return player_key(game, self._name) == player_key(game, name)

    def are_in_match(self, game: str, seated: Iterable[str], packed_replay: bytes | None) -> bool:
        """Return true if the name is among the seated players, or may be in the replay."""
        names, prelude = list(seated), list[str]()
        if packed_replay:
            replay = unpack_replay(packed_replay)
            names += replay.names
            # These are the names that the other players saw.
            names += [player["name"] for player in replay.options.get("players", [])]
            prelude = replay.options.get("prelude", [])
            if any(tag in replay.log for tag in _TAGS_OF_STEPS_WITH_NAMES):
                if not (steps := readable_steps_of(replay)):
                    return True  # The log cannot be read, so it may hold the name.
                for step in steps:
                    if isinstance(step.cause, causes.Join | causes.Rename):
                        names.append(step.cause.name)
        is_named = any(self.is_theirs(game, name) for name in names)
        return is_named or any(line in self.mentions for line in prelude)

    def without(self, tournament: Tournament) -> Tournament:
        """Return a copy of the tournament without the name, and without that player's address."""
        game, players, roster = tournament.terms.game, [*tournament.players], [*tournament.roster]
        for index, name in enumerate(tournament.players):
            alias = tournament.entrant(index).alias
            if is_entrant := self.is_theirs(game, name):
                players[index] = f"(erased {index + 1})"
            if roster and (is_entrant or (alias and self.is_theirs(game, alias))):
                roster[index] = replace(roster[index], address="", alias="")
        left_out = [
            excluded
            for excluded in tournament.left_out
            if not self.is_theirs(game, excluded.player)
        ]
        return replace(tournament, players=players, roster=roster, left_out=left_out)
