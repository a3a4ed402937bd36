"""A lobby that hosts tournaments and obeys the admin. Every realm's lobby is one."""

from abc import abstractmethod
from typing import ClassVar, Generic, TypeVar

from msgspec.structs import replace

from games.messages import Refusal
from lobby_service.capacity import Capacity
from lobby_service.lobby import Lobby
from lobby_service.tournaments.director import Director
from lobby_service.visitors import V
from shared import admin
from shared.messages import Command, Disconnect, GatewayGone, MatchEnded, Message, SwitchChat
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

    def __init__(self, place: Place, capacity: Capacity) -> None:
        super().__init__(place, capacity)
        self.director = Director(self)
        self.settings = place.settings.section(self.settings_type)
        """With the admin's changes, so read it anew each time."""
        self._adjusted = self.collection("adjusted", str, admin.Adjusted)
        self._receipts = Receipts(self)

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

    def entrant(self, name: str) -> V | None:
        return self.visitors.find(name)

    def can_be_seated(self, visitor: V) -> bool:
        """If not, its match waits as for one who is away, and then seats it all the same."""
        return True

    def on_tournament_end(self) -> None:
        """What was held back for it can go ahead."""

    def kick(self, visitor: V) -> None:
        self.dismiss(visitor)

    # For the director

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
        self.on_tick(now)
        self.director.tick()
        self.due_at = min(self.due_at, self.director.due_at)

    def handle(self, command: Command[Message]) -> None:
        if isinstance(command.body, admin.AdminRequest):
            self._answer(command.body)
        else:
            if self.director.is_on:
                self._inform_director(command.conn, command.body)
            super().handle(command)
        if self.director.is_on:
            self.due_at = 0

    def _inform_director(self, conn: int, body: Message) -> None:
        match body:
            case MatchEnded() if body.tournament:
                self.director.on_match_end(body)
            case Disconnect(our_fault=True):
                self.director.strand(self.visitors.present([conn]))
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
            case admin.ForgetTournament():
                director.ledger.forget(request.tournament)
            case admin.Kick():
                self._kick_named(request.player)
            case admin.Abort():
                director.before_abort(request.match, replay=request.replay)
                self.abort_match(request.match, "by_admin")
            case admin.Adjust():
                self._adjust(request.changes)
        return 0

    def _kick_named(self, name: str) -> None:
        key = self.realm.name_key
        named = [visitor for visitor in self.visitors.named() if key(visitor.name) == key(name)]
        if not named:
            raise Refusal("not_found", f"nobody called {name!r} is connected to {self.realm.title}")
        for visitor in named:
            self.kick(visitor)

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
