"""A lobby that hosts tournaments and obeys the admin. Every realm's lobby is one."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from msgspec.structs import replace

from games.messages import Action, Refusal
from lobby_service.capacity import Capacity
from lobby_service.gate import Gate
from lobby_service.lobby import Lobby
from lobby_service.tournaments.director import Director
from lobby_service.visitors import V
from shared import admin
from shared.mentions import Mentions
from shared.messages import (
    Command,
    Disconnect,
    GatewayGone,
    MatchEnded,
    Message,
    StartMatch,
    SwitchChat,
    TimeOuts,
)
from shared.realm import RealmSettings
from shared.receipts import Receipts
from shared.streams.layout import gateway_of, stream
from shared.streams.partition import Place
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

    def __init__(self, place: Place, capacity: Capacity) -> None:
        super().__init__(place, capacity)
        self.gate: Gate[V] = Gate(self, self)
        self.director: Director[V] = Director(self)
        self.settings = place.settings.section(self.settings_type)
        """With the admin's changes, so read it anew each time."""
        self._adjusted = self.collection("adjusted", str, admin.Adjusted)
        self._receipts = Receipts(self)
        self.erasers: list[Callable[[Mentions], None]] = [self._receipts.erase]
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
        self._apply_adjustments()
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
        if isinstance(command.body, admin.AdminRequest):
            self._answer(command.body)
        else:
            if was_on:
                self._inform_director(command.conn, command.body)
            super().handle(command)
        if was_on or self.director.is_on:
            self.due_at = 0

    def _inform_director(self, conn: int, body: Message) -> None:
        match body:
            case MatchEnded() if body.tournament:
                self.director.on_match_end(body)
            case Disconnect(our_fault=True):
                self.director.strand(self.visitors.present([conn]))
            case Disconnect() if self.claims.is_probed(conn):
                self.director.on_dead_link(conn)
            case TimeOuts():
                self.director.note_time_outs(body.conn, body.in_a_row)
            case Action():  # too late for its match, but it shows that the client is at work
                self.director.note_time_outs(conn, 0)
            case GatewayGone(gateway):
                lost = [one for one in self.visitors.all() if gateway_of(one.conn) == gateway]
                self.director.strand(lost, and_expected=True)

    # The admin's requests

    def _answer(self, request: admin.AdminRequest) -> None:
        try:
            self._receipts.grant(request.id, self._carry_out(request))
        except Refusal as refusal:
            self._receipts.refuse(request.id, refusal)

    def _carry_out(self, request: admin.AdminRequest) -> int:
        director = self.director
        match request:
            case admin.StartTournament():
                return director.start(request)
            case admin.PauseTournament():
                director.pause(request.tournament)
            case admin.ResumeTournament():
                director.resume(request.tournament, force=request.force)
            case admin.CancelTournament():
                director.cancel(request.tournament)
            case admin.AddEntrant():
                director.enter(request.tournament, request.player)
            case admin.WithdrawEntrant():
                director.withdraw(request.tournament, request.player)
            case admin.AssignEntrant():
                visitor = self._numbered(request.connection)
                director.assign(
                    request.tournament, request.player, visitor, replace=request.replace
                )
            case admin.ForgetTournament():
                director.ledger.forget(request.tournament)
            case admin.Kick():
                self._kick_named(request.player)
            case admin.KickConnection():
                self.kick(self._numbered(request.connection))
            case admin.EraseName():
                self._erase(request)
            case admin.Abort():
                director.before_abort(request.match, replay=request.replay)
                self.abort_match(request.match, "by_admin")
            case admin.Adjust():
                self._adjust(request.changes)
        return 0

    def _numbered(self, ordinal: int) -> V:
        for visitor in self.visitors.all():
            if visitor.ordinal == ordinal:
                return visitor
        raise Refusal("not_found", f"{self.realm.title} has no connection number {ordinal}")

    def _kick_named(self, name: str) -> None:
        key = self.realm.name_key
        named = [visitor for visitor in self.visitors.named() if key(visitor.name) == key(name)]
        named = named or list(filter(None, [self.entrant(name)]))
        if not named:
            raise Refusal("not_found", f"nobody called {name!r} is connected to {self.realm.title}")
        for visitor in named:
            self.kick(visitor)

    def _erase(self, request: admin.EraseName) -> None:
        mentions = Mentions(request.player)
        self._refusals.erase(self.realm.name_key(request.player), mentions)
        for erase in self.erasers:
            erase(mentions)
        self.outbox.post(stream("chat", self.realm.name), request)

    def _adjust(self, changes: admin.Adjusted) -> None:
        merged = self._adjusted.get("settings", {}) | changes
        self._adjusted.put("settings", {k: v for k, v in merged.items() if v is not None})
        self._apply_adjustments()
        if "chat" in changes:
            enabled = None if changes["chat"] is None else bool(changes["chat"])
            self.outbox.post(stream("chat", self.realm.name), SwitchChat(enabled))

    def _apply_adjustments(self) -> None:
        configured = self.place.settings.section(self.settings_type)
        update = admin.as_fields(configured, self._adjusted.get("settings", {}))
        self.settings = configured.model_copy(update=update)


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
