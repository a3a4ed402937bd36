"""Finds the connections of entrants who are away: by name, or else by address.

Only an entrant who is away can be matched, so nobody displaces one who is connected.
"""

from collections.abc import Callable
from time import monotonic
from typing import Generic

from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments.roster import Roster
from lobby_service.visitors import V

_CALM_S = 3  # with nobody coming or going; until then, the last one away may be on its way too


class Recognition(Generic[V]):
    def __init__(self, lobby: LobbyInterface[V], roster: Roster[V]) -> None:
        self._lobby = lobby
        self._roster = roster
        self._key = lobby.realm.name_key
        self._calm_at: float | None = monotonic() + _CALM_S
        self.look()

    def on_naming(self, visitor: V) -> None:
        lobby, roster = self._lobby, self._roster
        lobby.origins.note_naming(visitor.conn, roster.moment())
        if (player := roster.player_of(visitor.conn)) is not None:
            roster.note_name(player, visitor.name)
            return
        self._match([visitor], self._by_name_at_home, *self._guesses(at_once=True))
        if roster.player_of(visitor.conn) is None:
            self._turn_away(visitor)
        self._calm_at = monotonic() + _CALM_S

    def on_departure(self) -> None:
        self._calm_at = monotonic() + _CALM_S
        self.look()

    def look(self, *, guess: bool = False) -> None:
        if self._roster.away():
            strangers = [one for one in self._roster.strangers() if one.name]
            is_unique = not self._lobby.realm.names_are_shared
            ways = self._guesses(at_once=False) if guess else [self._by_name] * is_unique
            self._match(strangers, self._by_name_at_home, *ways)

    def tick(self, now: float) -> float | None:
        """Returns when it is next due."""
        if self._calm_at is not None and self._calm_at <= now:
            self._calm_at = None
            self.look(guess=True)
        return self._calm_at

    def _guesses(self, *, at_once: bool) -> list[Callable[[V], int | None]]:
        """Where clients share names, such as their colours, an address says more than a name."""
        by_address = [self._by_address] * self._roster.tournament.terms.assign_by_address
        if not self._lobby.realm.names_are_shared:
            return [self._by_name, *by_address]
        return [*by_address] if at_once else [*by_address, self._by_name]

    def _match(self, strangers: list[V], *ways: Callable[[V], int | None]) -> None:
        for way in ways:
            for visitor in strangers:
                is_stranger = self._roster.player_of(visitor.conn) is None
                if is_stranger and (player := way(visitor)) is not None:
                    self._roster.link(player, visitor)

    def _by_name_at_home(self, visitor: V) -> int | None:
        """By its own name, or the one that it last used, from the address that it last had."""
        roster, address = self._roster, self._lobby.origins[visitor.conn].address
        at_home = [one for one in roster.away() if roster[one].address in ("", address)]
        if (player := self._by_name(visitor)) in at_home:
            return player
        if roster.named(visitor.name) is not None and not self._lobby.realm.names_are_shared:
            return None
        key = self._key(visitor.name)
        known_as = (one for one in at_home if key and self._key(roster[one].alias) == key)
        return next((one for one in known_as if self._may_be(visitor, one)), None)

    def _by_name(self, visitor: V) -> int | None:
        roster = self._roster
        player = roster.named(visitor.name)
        if player is None or roster[player].conn or roster[player].withdrawn:
            return None
        return player if self._may_be(visitor, player) else None

    def _by_address(self, visitor: V) -> int | None:
        lobby, roster = self._lobby, self._roster
        is_known = roster.named(visitor.name) is not None and not lobby.realm.names_are_shared
        address = lobby.origins[visitor.conn].address
        if is_known or not address or visitor.match or lobby.is_admin(visitor):
            return None
        match [one for one in roster.away() if roster[one].address == address]:
            case [player] if self._came_after(visitor, player):
                return player
        return None

    def _may_be(self, visitor: V, player: int) -> bool:
        """A namesake who was here beside the entrant is another, unless nobody else turns up."""
        is_unique = not self._lobby.realm.names_are_shared
        return is_unique or self._roster[player].missed or self._came_after(visitor, player)

    def _came_after(self, visitor: V, player: int) -> bool:
        left_at = self._roster[player].left_at
        return left_at is None or self._lobby.origins[visitor.conn].named_at > left_at

    def _turn_away(self, visitor: V) -> None:
        """It may yet be an entrant whose old link has died, so those are probed."""
        lobby, roster = self._lobby, self._roster
        address, namesake = lobby.origins[visitor.conn].address, roster.named(visitor.name)
        for player, entrant in enumerate(roster.tournament.roster):
            if entrant.conn and (player == namesake or (address and entrant.address == address)):
                lobby.claims.probe(entrant.conn)
        if namesake is None:
            reason = "a tournament is on, and you are not entered; the teacher can add you"
        elif roster[namesake].withdrawn:
            reason = "you have been withdrawn from the tournament"
        else:
            reason = "another connection plays the tournament under this name"
        lobby.explain(visitor, reason)
