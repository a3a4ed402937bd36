"""This module recognises a client as a tournament's entrant, by its name or its address.

An entrant is away while no connection (visitor) plays for it. Only an entrant who is away can be
linked to a visitor, so nobody can take the place of an entrant who is connected.
"""

from collections.abc import Callable
from time import monotonic
from typing import Generic

from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments.roster import Roster
from lobby_service.visitors import V

# Uncertain guesses wait until nobody has come or gone for this long. Before that, the real entrant
# may still be reconnecting.
_QUIET_PERIOD_S = 3


class Recognition(Generic[V]):
    def __init__(self, lobby: LobbyInterface[V], roster: Roster[V]) -> None:
        self._lobby = lobby
        self._roster = roster
        self._key = lobby.realm.name_key
        self._guess_at: float | None = monotonic() + _QUIET_PERIOD_S
        self.find_entrants()

    def on_naming(self, visitor: V) -> None:
        lobby, roster = self._lobby, self._roster
        lobby.origins.note_naming(visitor.conn, roster.moment())
        if (player := roster.player_of(visitor.conn)) is not None:
            # The client may have been taken for another entrant before it typed its team's login.
            if lobby._teams.team_of(visitor) and (own := self._by_name(visitor)) is not None:
                roster.link(own, visitor)
            else:
                roster.note_name(player, visitor.name)
            return
        self._link_first_found(
            [visitor], self._by_name_and_address, *self._guessing_strategies(at_once=True)
        )
        if roster.player_of(visitor.conn) is None:
            self._handle_unrecognised(visitor)
        self._guess_at = monotonic() + _QUIET_PERIOD_S

    def on_departure(self) -> None:
        self._guess_at = monotonic() + _QUIET_PERIOD_S
        self.find_entrants()

    def find_entrants(self, *, guess: bool = False) -> None:
        """Link connected visitors to the entrants who are away.

        If `guess` is true, also use the less certain ways of recognising an entrant.
        """
        if self._roster.away():
            unlinked_visitors = [
                visitor for visitor in self._roster.unlinked_visitors() if visitor.name
            ]
            is_unique = not self._lobby.realm.names_are_shared
            strategies = (
                self._guessing_strategies(at_once=False) if guess else [self._by_name] * is_unique
            )
            self._link_first_found(unlinked_visitors, self._by_name_and_address, *strategies)
            # A guess comes after the visitor was told that it is not recognised.
            for visitor in unlinked_visitors if guess else ():
                if (player := self._roster.player_of(visitor.conn)) is not None:
                    name = self._roster.tournament.players[player]
                    self._lobby.explain(visitor, f"you are recognised, and play as entrant {name}")

    def tick(self, now: float) -> float | None:
        """Guess once the quiet period is over. Return the time of the next guess, if any."""
        if self._guess_at is not None and self._guess_at <= now:
            self._guess_at = None
            self.find_entrants(guess=True)
        return self._guess_at

    def _guessing_strategies(self, *, at_once: bool) -> list[Callable[[V], int | None]]:
        """Return the less certain ways of recognising an entrant, with the best way first.

        In a realm where clients can share a name, such as their colour, an address is better
        evidence than a name.
        """
        by_address = [self._by_address] * self._roster.tournament.terms.assign_by_address
        if not self._lobby.realm.names_are_shared:
            return [self._by_name, *by_address]
        return [*by_address] if at_once else [*by_address, self._by_name]

    def _link_first_found(
        self, unlinked_visitors: list[V], *strategies: Callable[[V], int | None]
    ) -> None:
        for strategy in strategies:
            for visitor in unlinked_visitors:
                is_unlinked = self._roster.player_of(visitor.conn) is None
                if is_unlinked and (player := strategy(visitor)) is not None:
                    # A guess stays a guess when the same client connects again.
                    is_guess = strategy == self._by_address or self._roster[player].is_guessed
                    self._roster.link(player, visitor, is_guess=is_guess)

    def _by_name_and_address(self, visitor: V) -> int | None:
        """Return the entrant whose name and last address the visitor has, or None.

        The name may be the entrant's own, or the one that its last connection used.
        """
        roster, address = self._roster, self._lobby.origins[visitor.conn].address
        at_same_address = [
            entrant for entrant in roster.away() if roster[entrant].address in ("", address)
        ]
        player = self._by_name(visitor)
        # A team's login is proof enough, from any address.
        if player in at_same_address or self._lobby._teams.team_of(visitor):
            return player
        if roster.named(visitor.name) is not None and not self._lobby.realm.names_are_shared:
            return None
        key = self._key(visitor.name)
        known_as = (
            entrant
            for entrant in at_same_address
            if key and self._key(roster[entrant].alias) == key
        )
        return next((entrant for entrant in known_as if self._may_be(visitor, entrant)), None)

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
        match [entrant for entrant in roster.away() if roster[entrant].address == address]:
            case [player] if self._came_after(visitor, player) and self._are_guests(
                visitor, player
            ):
                return player
        return None

    def _are_guests(self, visitor: V, player: int) -> bool:
        """Return true if neither is a team. A team is never guessed, because it has a login."""
        teams, name = self._lobby._teams, self._roster.tournament.players[player]
        return not (teams.team_of(visitor) or teams.directory.named(name))

    def _may_be(self, visitor: V, player: int) -> bool:
        """Return true if a visitor with the entrant's name may really be that entrant.

        Where names can be shared, a visitor who was connected at the same time as the entrant is
        somebody else. Such a visitor is accepted only after the wait for the entrant has run out.
        """
        is_unique = not self._lobby.realm.names_are_shared or self._lobby._teams.team_of(visitor)
        return bool(is_unique) or self._roster[player].missed or self._came_after(visitor, player)

    def _came_after(self, visitor: V, player: int) -> bool:
        left_at = self._roster[player].left_at
        return left_at is None or self._lobby.origins[visitor.conn].named_at > left_at

    def _handle_unrecognised(self, visitor: V) -> None:
        """Note for the visitor why it does not play in the tournament.

        The visitor may still be an entrant whose old connection has died unnoticed. So the
        connections of entrants with the same name or address are tested.
        """
        lobby, roster = self._lobby, self._roster
        address, namesake = lobby.origins[visitor.conn].address, roster.named(visitor.name)
        for player, entrant in enumerate(roster.tournament.roster):
            if entrant.conn and (player == namesake or (address and entrant.address == address)):
                lobby.claims.probe(entrant.conn)
        may_be_guessed = roster.tournament.terms.assign_by_address and any(
            address and entrant.address == address and not entrant.withdrawn
            for entrant in roster.tournament.roster
        )
        if namesake is None and not may_be_guessed:
            reason = "a tournament is on, and you are not entered; the teacher can add you"
        elif namesake is None or not (roster[namesake].conn or roster[namesake].withdrawn):
            reason = (
                "a tournament is on, and you are not recognised as an entrant so far; if that "
                "does not change in a few seconds, the teacher can assign or add you"
            )
        elif roster[namesake].withdrawn:
            reason = "you have been withdrawn from the tournament"
        else:
            reason = "another connection plays the tournament under this name"
        lobby.explain(visitor, reason)
