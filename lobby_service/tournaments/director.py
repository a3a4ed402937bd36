"""The director offers the lobby and the admin everything that they can do to a tournament.

A realm has at most one tournament at a time. An entrant is a participant in it, and a visitor is a
client's connection, which may play for an entrant.
"""

import math
from typing import Generic

from msgspec import structs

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
        self.due_at = math.inf  # The lobby must call `tick` again at this time.
        self._lobby: LobbyInterface[V] = lobby
        self._runner: TournamentRunner[V] | None = None

    def restore(self) -> None:
        self.store.restore()
        if self.store.current:
            self._runner = TournamentRunner(self._lobby, self.store, self.store.current)
            self._runner.waits.restart()

    # The lobby calls the following methods.

    @property
    def is_on(self) -> bool:
        """Return true if a tournament is running or paused."""
        return self._runner is not None

    def holds(self, visitor: V) -> bool:
        """Return true if the visitor plays for an entrant."""
        return self._runner is not None and self._runner.roster.player_of(visitor.conn) is not None

    def may_call(self, visitor: V) -> bool:
        """Return true if the visitor plays for an entrant who may still get a match.

        That includes an entrant with a bye (a round without an opponent), because a bye can still
        become a match as long as any match of its round has not started.
        """
        if self._runner is None or (player := self._runner.roster.player_of(visitor.conn)) is None:
            return False
        tournament, open_ = self._runner.tournament, self.store.open.values()
        if tournament.round < tournament.rounds or any(
            player in pairing.players for pairing in open_
        ):
            return True
        return any(not pairing.match for pairing in open_) and any(
            pairing.status == "bye" and player in pairing.players
            for pairing in self._runner.rounds.latest
        )

    def entered_as(self, visitor: V) -> tuple[str, Entrant] | None:
        """Return the name and the record of the entrant for whom the visitor plays, or None."""
        if self._runner is None or (player := self._runner.roster.player_of(visitor.conn)) is None:
            return None
        return self._runner.tournament.players[player], self._runner.roster[player]

    def visitor_for(self, name: str) -> V | None:
        if self._runner is None or (player := self._runner.roster.named(name)) is None:
            return None
        return self._runner.roster.visitor(player)

    def observe(self, conn: int, body: Message) -> None:
        """Update the tournament from a message to the lobby, before the lobby handles it."""
        match body:
            case MatchEnded() if body.tournament:
                self.on_match_end(body)
            case Disconnect(our_fault=True):
                self.mark_cut_off(self._lobby.visitors.present([conn]))
            case Disconnect() if self._lobby.claims.is_probed(conn):
                self.on_dead_link(conn)
            case TimeOuts():
                self.note_time_outs(body.conn, body.in_a_row)
            # The action came too late for its match, but it shows that the client still responds.
            case Action():
                self.note_time_outs(conn, 0)
            case GatewayGone(gateway):
                lost = [
                    visitor
                    for visitor in self._lobby.visitors.all()
                    if gateway_of(visitor.conn) == gateway
                ]
                self.mark_cut_off(lost, and_expected=True)

    def on_naming(self, visitor: V) -> None:
        if self._runner:
            self._runner.recognition.on_naming(visitor)

    def on_dead_link(self, conn: int) -> None:
        """Note that a test found this connection dead, so its entrant had left earlier."""
        if self._runner and (player := self._runner.roster.player_of(conn)) is not None:
            self._runner.roster.backdate(player)

    def on_departure(self, conn: int) -> None:
        if self._runner and (player := self._runner.roster.player_of(conn)) is not None:
            self._runner.roster.unlink(player)
            self._runner.recognition.on_departure()

    def note_time_outs(self, conn: int, in_a_row: int) -> None:
        if self._runner and (player := self._runner.roster.player_of(conn)) is not None:
            self._runner.roster.note_time_outs(player, in_a_row)

    def mark_cut_off(self, cut_off: list[V], *, and_expected: bool = False) -> None:
        """Note that these visitors lose their connections by our fault.

        Their matches then wait for them without a time limit. If `and_expected` is true, the same
        holds for entrants who are reconnecting at this moment, because they may find no gateway.
        """
        if self._runner:
            self._runner.mark_cut_off(cut_off, and_expected=and_expected)

    def on_match_end(self, ended: MatchEnded) -> None:
        if self._runner:
            self._runner.on_match_end(ended)

    def tick(self) -> None:
        self.due_at = self._runner.tick() if self._runner else math.inf
        if self._runner and self._runner.is_done:
            self._runner.rounds.close_latest()
            self._runner.tournament.rounds = self._runner.tournament.round
            self._close(self._runner, "finished")

    # The following methods carry out the admin's requests.

    def start(self, request: StartTournament) -> int:
        lobby = self._lobby
        id_ = self.store.next_id(request.terms.game)
        lobby.gate.require()
        terms, line_up = lobby.complete_terms(request.terms), entry.line_up(lobby, request)
        tournament = schedule.plan(id_, terms, list(line_up))
        tournament.status = "paused" if request.paused else "running"
        self.store.begin(tournament)
        connected = {player: visitor for player, visitor in enumerate(line_up.values()) if visitor}
        runner = self._runner = TournamentRunner(lobby, self.store, tournament, connected)
        tournament.left_out = entry.left_out(lobby, request, runner.roster.unlinked_visitors())
        runner.rounds.open(now_ms())
        log.info("tournament started", id=id_, game=terms.game, players=len(tournament.players))
        return id_

    def _set_clock(self, id_: int, turn_seconds: float) -> None:
        tournament = self.store.require_current(id_)
        old = tournament.terms.turn_seconds
        has_begun = any(pairing.match for pairing in self.store.pairings)
        if has_begun and old and old not in (turn_seconds, *tournament.earlier_turn_seconds):
            tournament.earlier_turn_seconds.append(old)
        tournament.terms = structs.replace(tournament.terms, turn_seconds=turn_seconds)
        self.store.save(tournament)

    def pause(self, id_: int) -> None:
        tournament = self.store.require_current(id_)
        tournament.status, tournament.waiting_for, tournament.held_by = "paused", [], None
        self.store.save(tournament)

    def resume(self, id_: int, *, force: bool) -> None:
        runner = self._require_runner(id_)
        runner.tournament.status = "running"
        runner.waits.restart()
        if force:
            runner.waits.force()
            runner.recognition.find_entrants(guess=True)
        self.store.save(runner.tournament)

    def cancel(self, id_: int) -> None:
        runner = self._require_runner(id_)
        for pairing in list(self.store.open.values()):
            if pairing.match:
                self._lobby.abort_match(pairing.match, "tournament_cancelled")
            pairing.status, pairing.reason = "void", "cancelled"
            self.store.save_pairing(pairing)
        self._close(runner, "cancelled")

    def before_abort(self, match: int, *, replay: bool, advances: str | None = None) -> None:
        """Store what follows when the admin's abort of this match has taken effect."""
        pairing, runner, chosen = self.store.playing(match), self._runner, None
        if advances is not None:
            if not (pairing and runner and runner.tournament.terms.format == "knockout"):
                problem = f"match {match} is not a running match of a knockout"
                raise Refusal("conflict", f"{problem}, so nobody can advance from it")
            if (chosen := runner.roster.named(advances)) not in pairing.players:
                names = " or ".join(repr(runner.tournament.players[one]) for one in pairing.players)
                raise Refusal("invalid", f"`advances` must be {names}")
        if pairing:
            pairing.after_abort, pairing.chosen = "replay" if replay else "void", chosen
            self.store.save_pairing(pairing)

    def enter(self, id_: int, typed: str) -> None:
        """Add a player to a tournament that has started, or take back a withdrawn player."""
        runner = self._require_runner(id_)
        tournament, roster = runner.tournament, runner.roster
        if tournament.terms.format == "knockout":
            raise Refusal("conflict", "a knockout takes no latecomer, since its bracket is drawn")
        player = roster.named(typed)
        if player is not None and not roster[player].withdrawn:
            raise Refusal("conflict", f"{tournament.players[player]!r} is entered already")
        is_last = tournament.round == tournament.rounds and not runner.rounds.is_untouched
        if is_last and tournament.pairs_those_present:
            raise Refusal("conflict", "the last round has begun, so there is nothing left to play")
        is_new = player is None
        if player is None:
            name = entry.checked_name(self._lobby, typed)
            schedule.check_size(tournament.terms, len(tournament.players) + 1)
            player = roster.add(name)
        else:
            roster.reinstate(player)
        # The visitor may have been linked to another entrant by a guess. The admin's request
        # overrides that guess.
        if visitor := self._lobby.visitors.find(typed):
            roster.link(player, visitor)
        if is_new or tournament.pairs_those_present:
            runner.rounds.on_entrants_changed()
        runner.recognition.find_entrants()

    def withdraw(self, id_: int, name: str) -> None:
        """Take an entrant out of the tournament. A match that it is playing goes on to its end."""
        runner = self._require_runner(id_)
        runner.roster.withdraw(_player_named(runner, name))
        if runner.tournament.pairs_those_present:
            runner.rounds.on_entrants_changed()

    def assign(self, id_: int, name: str, visitor: V, *, replace: bool) -> None:
        """Make the visitor play for the entrant of this name."""
        runner = self._require_runner(id_)
        player = _player_named(runner, name)
        entrant, name = runner.roster[player], runner.tournament.players[player]
        if entrant.withdrawn:
            raise Refusal("conflict", f"{name!r} is withdrawn; add it again first")
        if entrant.conn not in (0, visitor.conn) and not replace:
            raise Refusal("conflict", f"{name!r} is connected; kick it first, or use `replace`")
        runner.roster.link(player, visitor)

    def _unassign(self, id_: int, name: str) -> None:
        """Take the entrant's place away from its connection. A running match goes on to its end."""
        runner = self._require_runner(id_)
        runner.roster._forget_client(_player_named(runner, name))
        runner.recognition.find_entrants()

    def _require_runner(self, id_: int) -> TournamentRunner[V]:
        self.store.require_current(id_)
        assert self._runner
        return self._runner

    def _close(self, runner: TournamentRunner[V], status: Status) -> None:
        runner.tournament.status, self._runner = status, None
        self.store.close(runner.tournament)
        self._lobby.on_tournament_end()
        log.info(f"tournament {status}", id=runner.tournament.id)


def _player_named(runner: TournamentRunner[V], name: str) -> int:
    if (player := runner.roster.named(name)) is None:
        raise Refusal("not_found", f"nobody called {name!r} is entered")
    return player
