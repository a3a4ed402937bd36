"""A realm's tournaments, one at a time: what the admin and the lobby can do to them."""

import math
from typing import Generic

from games.messages import Action, Refusal
from lobby_service.tournaments import entry, schedule
from lobby_service.tournaments._lobby_interface import LobbyInterface
from lobby_service.tournaments._runner import TournamentRunner
from lobby_service.tournaments._store import TournamentStore, now_ms
from lobby_service.visitors import V
from shared._admin.admin_requests import StartTournament
from shared._messages.common import Disconnect, GatewayGone, MatchEnded, Message, TimeOuts
from shared._monitoring.logs import log
from shared.streams.layout import gateway_of
from shared.streams.partition import Partition
from shared.tournaments.records import Entrant, Status


class Director(Generic[V]):
    def __init__(self, lobby: LobbyInterface[V]) -> None:
        assert isinstance(lobby, Partition)
        self.store = TournamentStore(lobby)
        self.due_at = math.inf
        self._lobby: LobbyInterface[V] = lobby
        self._runner: TournamentRunner[V] | None = None

    def restore(self) -> None:
        self.store.restore()
        if self.store.current:
            self._runner = TournamentRunner(self._lobby, self.store, self.store.current)
            self._runner.waits.restart()

    # For the lobby

    @property
    def is_on(self) -> bool:
        """Also while it is paused."""
        return self._runner is not None

    def holds(self, visitor: V) -> bool:
        """Whether the visitor plays for an entrant."""
        return self._runner is not None and self._runner.roster.player_of(visitor.conn) is not None

    def may_call(self, visitor: V) -> bool:
        """Whether the visitor plays for an entrant who has a match or a round to come.

        A bye can still become a match for as long as one of its round has not started.
        """
        if self._runner is None or (player := self._runner.roster.player_of(visitor.conn)) is None:
            return False
        tournament, open_ = self._runner.tournament, self.store.open.values()
        if tournament.round < tournament.rounds or any(player in one.players for one in open_):
            return True
        return any(not one.match for one in open_) and any(
            one.status == "bye" and player in one.players for one in self._runner.rounds.latest
        )

    def entered_as(self, visitor: V) -> tuple[str, Entrant] | None:
        """The name and the record of the entrant for whom the visitor plays."""
        if self._runner is None or (player := self._runner.roster.player_of(visitor.conn)) is None:
            return None
        return self._runner.tournament.players[player], self._runner.roster[player]

    def visitor_for(self, name: str) -> V | None:
        if self._runner is None or (player := self._runner.roster.named(name)) is None:
            return None
        return self._runner.roster.visitor(player)

    def overhear(self, conn: int, body: Message) -> None:
        """Each message to the lobby, before that handles it."""
        match body:
            case MatchEnded() if body.tournament:
                self.on_match_end(body)
            case Disconnect(our_fault=True):
                self.strand(self._lobby.visitors.present([conn]))
            case Disconnect() if self._lobby.claims.is_probed(conn):
                self.on_dead_link(conn)
            case TimeOuts():
                self.note_time_outs(body.conn, body.in_a_row)
            case Action():  # too late for its match, but it shows that the client is at work
                self.note_time_outs(conn, 0)
            case GatewayGone(gateway):
                lost = [
                    one for one in self._lobby.visitors.all() if gateway_of(one.conn) == gateway
                ]
                self.strand(lost, and_expected=True)

    def on_naming(self, visitor: V) -> None:
        if self._runner:
            self._runner.recognition.on_naming(visitor)

    def on_dead_link(self, conn: int) -> None:
        if self._runner and (player := self._runner.roster.player_of(conn)) is not None:
            self._runner.roster.backdate(player)

    def on_departure(self, conn: int) -> None:
        if self._runner and (player := self._runner.roster.player_of(conn)) is not None:
            self._runner.roster.unlink(player)
            self._runner.recognition.on_departure()

    def note_time_outs(self, conn: int, in_a_row: int) -> None:
        if self._runner and (player := self._runner.roster.player_of(conn)) is not None:
            self._runner.roster.note_time_outs(player, in_a_row)

    def strand(self, cut_off: list[V], *, and_expected: bool = False) -> None:
        """Their connections end by our fault, so their matches wait for as long as it takes.

        `and_expected` adds those who are between two connections, and may find no gateway.
        """
        if self._runner:
            self._runner.strand(cut_off, and_expected=and_expected)

    def on_match_end(self, ended: MatchEnded) -> None:
        if self._runner:
            self._runner.on_match_end(ended)

    def tick(self) -> None:
        self.due_at = self._runner.tick() if self._runner else math.inf
        if self._runner and self._runner.is_done:
            self._runner.rounds.close_latest()
            self._runner.tournament.rounds = self._runner.tournament.round
            self._close(self._runner, "finished")

    # For the admin

    def start(self, request: StartTournament) -> int:
        lobby = self._lobby
        id_ = self.store.next_id(request.terms.game)
        lobby.gate.require()
        terms, line_up = lobby.complete_terms(request.terms), entry.line_up(lobby, request)
        tournament = schedule.plan(id_, terms, list(line_up))
        tournament.status = "paused" if request.paused else "running"
        self.store.begin(tournament)
        connected = {player: one for player, one in enumerate(line_up.values()) if one}
        on = self._runner = TournamentRunner(lobby, self.store, tournament, connected)
        tournament.left_out = entry.left_out(lobby, request, on.roster.strangers())
        on.rounds.open(now_ms())
        log.info("tournament started", id=id_, game=terms.game, players=len(tournament.players))
        return id_

    def pause(self, id_: int) -> None:
        tournament = self.store.require_current(id_)
        tournament.status, tournament.waiting_for, tournament.held_by = "paused", [], None
        self.store.save(tournament)

    def resume(self, id_: int, *, force: bool) -> None:
        on = self._require(id_)
        on.tournament.status = "running"
        on.waits.restart()
        if force:
            on.waits.force()
            on.recognition.look(guess=True)
        self.store.save(on.tournament)

    def cancel(self, id_: int) -> None:
        on = self._require(id_)
        for pairing in list(self.store.open.values()):
            if pairing.match:
                self._lobby.abort_match(pairing.match, "tournament_cancelled")
            pairing.status, pairing.reason = "void", "cancelled"
            self.store.save_pairing(pairing)
        self._close(on, "cancelled")

    def before_abort(self, match: int, *, replay: bool) -> None:
        if pairing := self.store.playing(match):
            pairing.after_abort = "replay" if replay else "void"
            self.store.save_pairing(pairing)

    def enter(self, id_: int, typed: str) -> None:
        """Adds a latecomer, or takes back one who was withdrawn."""
        on = self._require(id_)
        tournament, roster = on.tournament, on.roster
        if tournament.terms.format == "knockout":
            raise Refusal("conflict", "a knockout takes no latecomer, since its bracket is drawn")
        player = roster.named(typed)
        if player is not None and not roster[player].withdrawn:
            raise Refusal("conflict", f"{tournament.players[player]!r} is entered already")
        is_last = tournament.round == tournament.rounds and not on.rounds.is_untouched
        if is_last and tournament.pairs_those_present:
            raise Refusal("conflict", "the last round has begun, so there is nothing left to play")
        is_new = player is None
        if player is None:
            name = entry.checked_name(self._lobby, typed)
            schedule.check_size(tournament.terms, len(tournament.players) + 1)
            player = roster.add(name)
        else:
            roster.reinstate(player)
        # The admin's word counts for more than the guess that took it for another entrant.
        if visitor := self._lobby.visitors.find(typed):
            roster.link(player, visitor)
        if is_new or tournament.pairs_those_present:
            on.rounds.on_change_of_field()
        on.recognition.look()

    def withdraw(self, id_: int, name: str) -> None:
        """Its running match is played out."""
        on = self._require(id_)
        on.roster.withdraw(_player_named(on, name))
        if on.tournament.pairs_those_present:
            on.rounds.on_change_of_field()

    def assign(self, id_: int, name: str, visitor: V, *, replace: bool) -> None:
        on = self._require(id_)
        player = _player_named(on, name)
        entrant, name = on.roster[player], on.tournament.players[player]
        if entrant.withdrawn:
            raise Refusal("conflict", f"{name!r} is withdrawn; add it again first")
        if entrant.conn not in (0, visitor.conn) and not replace:
            raise Refusal("conflict", f"{name!r} is connected; kick it first, or say `replace`")
        on.roster.link(player, visitor)

    def _require(self, id_: int) -> TournamentRunner[V]:
        self.store.require_current(id_)
        assert self._runner
        return self._runner

    def _close(self, on: TournamentRunner[V], status: Status) -> None:
        on.tournament.status, self._runner = status, None
        self.store.close(on.tournament)
        self._lobby.on_tournament_end()
        log.info(f"tournament {status}", id=on.tournament.id)


def _player_named(on: TournamentRunner[V], name: str) -> int:
    if (player := on.roster.named(name)) is None:
        raise Refusal("not_found", f"nobody called {name!r} is entered")
    return player
