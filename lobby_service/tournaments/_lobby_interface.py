"""This module describes what a tournament needs from the lobby in which it is held."""

from collections.abc import Iterable
from typing import Protocol

from lobby_service._teams import LobbyTeams
from lobby_service.claims import Claims
from lobby_service.gate import Gate
from lobby_service.origins import Origins
from lobby_service.visitors import V, Visitors
from shared._plugins.realm import Realm
from shared.tournaments.records import Pairing, Terms, Tournament


class LobbyInterface(Protocol[V]):
    """A tournament uses these parts of a lobby. `ManagedLobby` and `Lobby` document them."""

    realm: Realm
    visitors: Visitors[V]
    origins: Origins
    claims: Claims
    gate: Gate[V]
    _teams: LobbyTeams

    def count(self, name: str) -> int: ...

    def explain(self, visitor: V, reason: str) -> None: ...

    def abort_match(self, match: int, reason: str, lost_conns: Iterable[int] = ()) -> None: ...

    def complete_terms(self, asked: Terms) -> Terms: ...

    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[V]) -> int: ...

    def name_fault(self, name: str) -> str | None: ...

    def is_admin(self, visitor: V) -> bool: ...

    def has_arrived(self, visitor: V) -> bool: ...

    def can_be_seated(self, visitor: V) -> bool: ...

    def on_tournament_end(self) -> None: ...
