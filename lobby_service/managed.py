"""A lobby with a gate, a tournament director and an admin's desk. Every realm's lobby is one."""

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
    """A realm's timers go in `on_tick`, which may also be called before they are due."""

    settings_type: type[S]
    patience_seconds: ClassVar[float] = 30
    """How long a tournament's match waits for a player, unless its terms say otherwise."""
    closes_for_tournaments: ClassVar[bool] = False
    """Whether a tournament holds up everyone's other matches, and not only its entrants'."""

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        self.gate: Gate[V] = Gate(self, self)
        self.director: Director[V] = Director(self)
        self._live_settings = LiveSettings(self, self.settings_type)
        self.settings = self._live_settings.current()
        """With the admin's changes, so read it anew each time."""
        receipts = Receipts(self)
        self._admin_handler: AdminHandler[V] = AdminHandler(self, receipts)
        self.erasers: list[Callable[[Mentions], None]] = [receipts.erase]
        """A part that stores text about players who have gone adds itself here."""

    # The policy

    def on_tick(self, now: float) -> None:
        pass

    @abstractmethod
    def tournament_terms(self, asked: Terms) -> Terms:
        """Fills in a clock and a limit, so that every match ends. May raise `Refusal`."""

    @abstractmethod
    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[V]) -> int:
        """Seats the players, who are in no match, in this order and starts theirs.

        A `Refusal` pauses the tournament.
        """

    def retry(self, visitor: V) -> None:
        """Goes on with whatever of the visitor's the gate did not admit. There may be nothing."""

    def name_fault(self, name: str) -> str | None:
        """Why no client could have this name."""
        return None

    def is_admin(self, visitor: V) -> bool:
        """Such a one is entered only on request."""
        return False

    def has_arrived(self, visitor: V) -> bool:
        """Whether it has said enough to be given a match. If not, it counts as away."""
        return bool(visitor.name)

    def can_be_seated(self, visitor: V) -> bool:
        """If not, its match waits as for one who is away, and then seats it all the same."""
        return True

    def on_tournament_end(self) -> None:
        """The gate sees to what was held back for it."""

    def kick(self, visitor: V) -> None:
        self.dismiss(visitor)

    # For the gate and the director

    def holds(self, visitor: V) -> bool:
        """Whether the visitor must be kept out of matches that it would start itself."""
        return self.director.is_on if self.closes_for_tournaments else self.director.holds(visitor)

    def entrant(self, name: str) -> V | None:
        """The connection that plays for the entrant of this name, or else has the name."""
        return self.director.visitor_for(name) or self.visitors.find(name)

    def entered_name(self, visitor: V) -> str:
        """Empty if it plays for no entrant."""
        entered = self.director.entered_as(visitor)
        return entered[0] if entered else ""

    def complete_start(self, start: StartMatch, players: Sequence[V]) -> StartMatch:
        if not start.tournament:
            return start
        entered = [one for one in map(self.director.entered_as, players) if one]
        time_outs = tuple(entrant.time_outs for _, entrant in entered)
        return replace(start, credited=tuple(name for name, _ in entered), time_outs=time_outs)

    def rename(self, visitor: V, name: str) -> None:
        super().rename(visitor, name)
        self.director.on_naming(visitor)

    def on_gone(self, visitor: V) -> None:
        self.gate.forget(visitor.conn)
        self.director.on_departure(visitor.conn)

    def complete_terms(self, asked: Terms) -> Terms:
        if asked.patience_seconds is None:
            asked = replace(asked, patience_seconds=self.patience_seconds)
        terms = self.tournament_terms(asked)
        for name in ("move_limit", "scenario"):
            if getattr(asked, name) is not None and getattr(terms, name) is None:
                raise Refusal("invalid", f"{self.realm.title} has no `{name}`")
        return terms

    # The runtime's side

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
                self.director.overhear(command.conn, command.body)
            super().handle(command)
        if was_on or self.director.is_on:
            self.due_at = 0

    # For the admin's desk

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
    """The realm's own limits where none are asked for, and a clock even if it has none."""
    return replace(
        asked,
        turn_seconds=asked.turn_seconds or turn_seconds or _USUAL_TURN_SECONDS,
        move_limit=move_limit and (asked.move_limit or move_limit),
        scenario=None,
    )


def label_of(tournament: Tournament, pairing: Pairing) -> str:
    name = tournament.terms.name or "Tournament"
    return f"{name}, round {pairing.round}, table {pairing.position + 1}"
