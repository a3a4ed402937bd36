"""This module adds tournaments and the admin's requests to the basic `Lobby`.

Every realm's lobby is a `ManagedLobby`. Its director runs the tournaments, and its gate decides
whether any other match may start. An entrant is a participant in a tournament, for which one
visitor (a client's connection) plays at a time.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from msgspec.structs import replace

from games.messages import Refusal
from lobby_service._admin_handler import AdminHandler
from lobby_service.capacity import Capacity
from lobby_service.gate import Gate
from lobby_service.live_settings import LiveSettings
from lobby_service.lobby import Lobby
from lobby_service.tournaments.director import Director
from lobby_service.visitors import V
from shared._admin import admin_requests
from shared._messages.common import (
    Command,
    Message,
    StartMatch,
)
from shared._names.mentions import Mentions
from shared._plugins.realm import RealmSettings
from shared.streams._receipts import Receipts
from shared.streams.layout import stream
from shared.streams.partition import PartitionContext
from shared.tournaments.records import Pairing, Terms, Tournament

S = TypeVar("S", bound=RealmSettings)
_USUAL_TURN_SECONDS = 60


class ManagedLobby(Lobby[V], Generic[V, S]):
    """This is the base class of every realm's lobby.

    A realm handles its timers in `on_tick`. That method may also be called before a timer is due.
    """

    settings_type: type[S]
    patience_seconds: ClassVar[float] = 30
    """A tournament's match waits this long for a player, unless its terms give another time."""
    closes_for_tournaments: ClassVar[bool] = False
    """If this is true, a tournament blocks everyone's other matches, not only its entrants'."""

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        self.gate: Gate[V] = Gate(self, self)
        self.director: Director[V] = Director(self)
        self._live_settings = LiveSettings(self, self.settings_type)
        self.settings = self._live_settings.current()
        """These settings include the admin's changes, so read them again each time you need one."""
        receipts = Receipts(self)
        self._admin_handler: AdminHandler[V] = AdminHandler(self, receipts)
        self.erasers: list[Callable[[Mentions], None]] = [receipts.erase]
        """Any part of the lobby that stores text about former players adds a function to this list.

        The function is called when the admin erases a name.
        """

    # A realm overrides the following methods.

    def on_tick(self, now: float) -> None:
        pass

    @abstractmethod
    def tournament_terms(self, asked: Terms) -> Terms:
        """Return the tournament's terms with a turn time and a move limit, so that every match
        ends.

        This method may raise `Refusal`.
        """

    @abstractmethod
    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[V]) -> int:
        """Seat the players in the given order, start their match, and return its id.

        None of the players is in a match. If this method raises `Refusal`, the tournament pauses.
        """

    def retry(self, visitor: V) -> None:
        """Continue the visitor's request that the gate made wait, if there is such a request."""

    def name_fault(self, name: str) -> str | None:
        """Return the reason why no client could have this name, or None if the name is valid."""
        return None

    def is_admin(self, visitor: V) -> bool:
        """Return true for an admin, whom a tournament leaves out unless the teacher names them."""
        return False

    def has_arrived(self, visitor: V) -> bool:
        """Return true if the visitor has logged in far enough to be given a match.

        Until then, a tournament counts the visitor as away.
        """
        return bool(visitor.name)

    def can_be_seated(self, visitor: V) -> bool:
        """Return true if the client is ready to be seated for a tournament's match.

        If it is not, the match waits as long as for a player who is away, and then seats it anyway.
        """
        return True

    def on_tournament_end(self) -> None:
        """React to the end of a tournament. The gate itself retries the requests that waited."""

    def kick(self, visitor: V) -> None:
        self.dismiss(visitor)

    # The gate and the director call the following methods.

    def holds(self, visitor: V) -> bool:
        """Return true if a tournament keeps the visitor out of other matches."""
        return self.director.is_on if self.closes_for_tournaments else self.director.holds(visitor)

    def entrant(self, name: str) -> V | None:
        """Return the visitor who plays for the entrant of this name, or else who has the name."""
        return self.director.visitor_for(name) or self.visitors.find(name)

    def entered_name(self, visitor: V) -> str:
        """Return the name of the entrant for whom the visitor plays, or "" if there is none."""
        entered = self.director.entered_as(visitor)
        return entered[0] if entered else ""

    def complete_start(self, start: StartMatch, players: Sequence[V]) -> StartMatch:
        if not start.tournament:
            return start
        entered = [one for one in map(self.director.entered_as, players) if one]
        time_outs = tuple(entrant.time_outs for _, entrant in entered)
        return replace(start, credited=tuple(name for name, _ in entered), time_outs=time_outs)

    def rename(self, visitor: V, name: str) -> None:
        former_name, key = visitor.name, self.realm.name_key
        super().rename(visitor, name)
        # A client that gives up a team's name gives up its place too. Otherwise it would keep the
        # place after a reset, and could pass it on to any client at its address.
        has_left_team = self._teams.directory.named(former_name) and key(former_name) != key(name)
        if has_left_team and key(self.entered_name(visitor)) == key(former_name):
            self.director.on_departure(visitor.conn)
        self.director.on_naming(visitor)

    def on_gone(self, visitor: V) -> None:
        self.gate.forget(visitor.conn)
        self.director.on_departure(visitor.conn)

    def complete_terms(self, asked: Terms) -> Terms:
        """Fill in the defaults of a tournament's terms, and refuse terms that the realm lacks."""
        if asked.patience_seconds is None:
            asked = replace(asked, patience_seconds=self.patience_seconds)
        terms = self.tournament_terms(asked)
        for name in ("move_limit", "scenario"):
            if getattr(asked, name) is not None and getattr(terms, name) is None:
                raise Refusal("invalid", f"`{name}` does not apply to {self.realm.title}")
        return terms

    # The stream worker calls the following methods.

    def restore(self) -> None:
        super().restore()
        self.settings = self._live_settings.current()
        self.director.restore()
        self.due_at = 0

    def tick(self, now: float) -> None:
        self.director.tick()
        gate_due_at = self.gate.tick(now)
        self.on_tick(now)
        super().tick(now)
        self.due_at = min(self.due_at, gate_due_at, self.director.due_at)

    def handle(self, command: Command[Message]) -> None:
        was_on = self.director.is_on
        if isinstance(command.body, admin_requests.AdminRequest):
            self._admin_handler.answer(command.body)
        else:
            if was_on:
                self.director.observe(command.conn, command.body)
            super().handle(command)
        if was_on or self.director.is_on:
            self.due_at = 0

    # `AdminHandler` calls the following methods.

    def erase(self, request: admin_requests.EraseName) -> None:
        mentions = Mentions(request.player)
        self._refusals.erase(self.realm.name_key(request.player), mentions)
        for erase in self.erasers:
            erase(mentions)
        self.outbox.post(stream("chat", self.realm.name), request)

    def adjust(self, changes: admin_requests.Adjusted) -> None:
        self._live_settings.adjust(changes)
        self.settings = self._live_settings.current()


def with_limits(asked: Terms, turn_seconds: float, move_limit: int | None) -> Terms:
    """Return the terms with the realm's own limits wherever the admin asked for none.

    The result always has a turn time, even if the realm has none. If `move_limit` is None, the game
    has no move limit, and the result has none either.
    """
    return replace(
        asked,
        turn_seconds=asked.turn_seconds or turn_seconds or _USUAL_TURN_SECONDS,
        move_limit=move_limit and (asked.move_limit or move_limit),
        scenario=None,
    )


def label_of(tournament: Tournament, pairing: Pairing) -> str:
    name = tournament.terms.name or "Tournament"
    return f"{name}, round {pairing.round}, table {pairing.position + 1}"
