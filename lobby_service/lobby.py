"""This module holds the behaviour that the lobbies of all realms share.

A realm is one protocol with its own players, tables and chat. Each realm subclasses `Lobby` and
adds the rules of its protocol. A visitor is a client's connection, as the lobby knows it.
"""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from time import time
from typing import Generic

import msgspec

from games.messages import Action, Refusal
from games.registry import GAMES
from lobby_service._teams import LobbyTeams
from lobby_service.capacity import Capacity
from lobby_service.claims import Claims
from lobby_service.origins import Origins
from lobby_service.refusals import RefusalLog
from lobby_service.visitors import V, Visitors
from shared._messages.common import (
    AbortMatch,
    Command,
    Connect,
    Disconnect,
    Event,
    GatewayGone,
    JoinMatch,
    LeaveMatch,
    LinkAlive,
    MatchEnded,
    Message,
    Query,
    RefusalNote,
    RenamePlayer,
    Said,
    Say,
    StartMatch,
)
from shared._messages.teams import OwnBotLogin, SetTeams, TeamLogin
from shared._network.sockets import plain_address
from shared._storage.matches import next_match_id
from shared._storage.packing import message_decoder
from shared.realms import REALMS
from shared.streams.layout import gateway_of, stream
from shared.streams.partition import Partition, PartitionContext

_COMMIT_DELAY_S = 0.02
_CHANGED_VISITORS_FOR_DELAY = 4


class Lobby(Partition, Generic[V]):
    """A lobby keeps the visitors of one realm, handles their commands and starts their matches.

    Any `on_` method may raise `Refusal`, but only before it has changed anything.

    When a method sends a message with `outbox.hand_on`, the service that gets the message must
    finish the client's current command. So the client's next command waits until that service is
    done. Some of these methods take a `then` message. The match sends it back to `on_command` after
    the match's own events.
    """

    visitor_type: type[V]

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context)
        self.realm = REALMS[context.name]
        self.capacity = capacity
        self.visitors = Visitors(self, self.visitor_type, self.realm.name_key)
        self.origins = Origins(self)
        self.claims = Claims(self)
        self._teams = LobbyTeams(self)
        self._counters = self.collection("counters", str, int)
        self._refusals = RefusalLog(self)

    # A realm overrides the following methods.

    def on_connect(self, visitor: V) -> None:
        pass

    @abstractmethod
    def on_command(self, visitor: V, command: Message) -> None: ...

    @abstractmethod
    def on_action_without_match(self, visitor: V, action: Action) -> None: ...

    @abstractmethod
    def on_depart(self, visitor: V) -> None:
        """Clean up after a visitor whose connection is closing.

        Afterwards the lobby takes the visitor out of its match, unless this method has done so.
        """

    @abstractmethod
    def on_match_end(self, ended: MatchEnded, players: list[V]) -> None:
        """React to the end of a match.

        `players` are the visitors who were still in the match. Their `match` field is already 0.
        """

    def on_notice(self, conn: int, notice: Message) -> None:
        """Handle a message that comes from no current visitor.

        It comes from another service, or it is a `then` message whose sender has disconnected.
        """

    def on_gone(self, visitor: V) -> None:
        """React after a visitor has been removed from `visitors`."""

    def name_refusal(self, name: str, reason: str) -> Refusal:
        """Return the protocol's refusal of a name that is a team's, or that lacks the right key."""
        return Refusal("name_taken", reason, name)

    # A realm calls the following methods.

    def tell(self, visitor: V, *events: Event) -> None:
        self.outbox.tell(visitor.conn, *events)

    def tell_all(self, visitors: Iterable[V], *events: Event) -> None:
        self.outbox.tell_all((visitor.conn for visitor in visitors), *events)

    def explain(self, visitor: V, reason: str) -> None:
        """Add a reason to the visitor's log of refused lines, which the student can read.

        Use this when the protocol has no message that could tell the client.
        """
        self._log_refusal(RefusalNote(visitor.conn, "", reason))

    def must_wait_for(self, name: str, visitor: V, command: Message) -> bool:
        """Return true if the command has to wait because another connection has the name.

        The gateway then tests whether that connection is still alive, and `command` is handled
        again afterwards. A visitor who already has a name never waits, because two such visitors
        could wait for each other.

        Raise `Refusal` if the visitor may not have the name because of a team.
        """
        try:
            self._check_team_name(visitor, name)
        except Refusal:
            self.claims.hold(visitor.conn, None, command)  # This ends an earlier wait.
            raise
        holder = None if visitor.name else self.visitors.find(name)
        waiting_command = self._teams.current_login or command
        return self.claims.hold(visitor.conn, holder.conn if holder else None, waiting_command)

    def _check_team_name(self, visitor: V, name: str) -> None:
        """Raise `Refusal` if a team reserves the name and the visitor lacks that team's login.

        The right login takes the name over, so the team's older connection is closed.
        """
        if reason := self._teams.reason_to_refuse(name):
            raise self.name_refusal(name, reason)
        if (team := self._teams.proved_team()) is None:
            return
        if (older := self.visitors.find(team.name)) and older is not visitor:
            self.explain(older, "a newer connection has logged in as this team")
            # The newer connection's command must not be passed on to the older one's match.
            waiting = self.outbox.defer()
            self.dismiss(older)
            self.outbox.waiting = waiting
        self._teams.log_in(visitor, team)

    def count(self, name: str) -> int:
        """Return the next value of the stored counter with this name: 0, 1, 2 and so on."""
        value = self._counters.get(name, 0)
        self._counters.put(name, value + 1)
        return value

    def say(self, said: Said, audience: Iterable[V]) -> None:
        """Have the chat service deliver a chat message to the audience."""
        conns = [visitor.conn for visitor in audience]
        self.outbox.hand_on(stream("chat", self.realm.name), Say(said, conns))

    def ask(self, query: Query) -> None:
        """Send a query about stored results to the API service, which answers the client."""
        self.outbox.hand_on(self.outbox.layout.results, query)

    def start_match(
        self,
        game: str,
        players: Sequence[V],
        options: msgspec.Struct,
        *,
        names: Sequence[str] = (),
        label: str = "",
        tournament: int = 0,
        then: Message | None = None,
    ) -> int:
        """Start a match and return its id.

        `players` are in seat order. The caller must first check with the gate (`gate.py`) that they
        may play.
        """
        # A tournament can still be running after the plug-in of its game was removed.
        if game not in GAMES:
            raise Refusal("unknown_game", f"the game {game} is no longer installed")
        match = next_match_id(self._counters.get("match", 0), game, int(time() * 1000))
        self._counters.put("match", match)
        for player in players:
            player.match = match
            self.visitors.save(player)
        conns = [player.conn for player in players]
        names = list(names) or [player.name for player in players]
        if self._teams.directory:
            names = list(map(self._name_for_result, players, names))
        addresses = tuple([self._address_of(player) for player in players])
        plain_options = msgspec.to_builtins(options)
        start = StartMatch(conns, names, plain_options, label, tournament, addresses=addresses)
        self.to_match(match, self.complete_start(start, players), then)
        return match

    def _name_for_result(self, player: V, name: str) -> str:
        """Return the name for the result, with " (guest)" added if a guest has a team's name.

        That can happen when the realm has made up the name, for example from a number.
        """
        is_borrowed = self._teams.directory.named(name) and not self._teams.team_of(player)
        return f"{name} (guest)" if is_borrowed else name

    def _address_of(self, visitor: V) -> str:
        is_kept = self.context.settings.teams.address_days
        return plain_address(self.origins[visitor.conn].address) if is_kept else ""

    def complete_start(self, start: StartMatch, players: Sequence[V]) -> StartMatch:
        """Return the message that starts a match. A subclass may add details to it."""
        return start

    def join_match(self, visitor: V, match: int, seat: int, then: Message | None = None) -> None:
        visitor.match = match
        self.visitors.save(visitor)
        join = JoinMatch(visitor.conn, seat, visitor.name, self._address_of(visitor))
        self.to_match(match, join, then)

    def leave_match(self, visitor: V, then: Message | None = None) -> None:
        self.to_match(visitor.match, LeaveMatch(visitor.conn), then)
        visitor.match = 0
        self.visitors.save(visitor)

    def abort_match(self, match: int, reason: str, lost_conns: Iterable[int] = ()) -> None:
        self.outbox.post(
            self.outbox.layout.game(match), AbortMatch(reason, tuple(lost_conns)), match
        )

    def rename(self, visitor: V, name: str) -> None:
        if not self._teams.proved_team():
            # A realm that has not called `must_wait_for` must not give a team's name away.
            if self._teams.is_reserved(name):
                self._check_team_name(visitor, name)
            self._teams.log_out(visitor)
        is_first = not visitor.name
        self.visitors.rename(visitor, name)
        if visitor.match:
            self.to_match(visitor.match, RenamePlayer(visitor.conn, name, is_first))

    def to_match(self, match: int, body: Message, then: Message | None = None) -> None:
        self.outbox.hand_on(self.outbox.layout.game(match), body, match, then)

    def dismiss(self, visitor: V) -> None:
        """Close the visitor's connection, and release its name, its seat and its match.

        The client still receives everything that it has been told so far.
        """
        self.outbox.close(visitor.conn)
        self.on_depart(visitor)
        if visitor.match:
            self.leave_match(visitor)
        self.forget(visitor)

    def forget(self, visitor: V) -> None:
        """Remove a visitor who has neither a table nor a match, without telling anyone."""
        self.visitors.remove(visitor)
        self.on_gone(visitor)
        self.origins.remove(visitor.conn)
        self._teams.forget(visitor)
        self.claims.forget(visitor.conn)

    # The stream worker calls the following methods.

    def restore(self) -> None:
        self.visitors.restore()
        self.claims.restore()
        self._teams.restore()

    def tick(self, now: float) -> None:
        self.due_at = min(self.due_at, self.claims.tick(now))

    def commit_delay_s(self) -> float:
        """Return how long the worker may wait for more commands before it stores this batch.

        When many visitors have changed, matches have probably ended, and their players are likely
        to ask for new matches at once.
        """
        return _COMMIT_DELAY_S if self.visitors.unsaved >= _CHANGED_VISITORS_FOR_DELAY else 0

    def handle(self, command: Command[Message]) -> None:
        try:
            visitor = self.visitors.get(command.conn)
            if visitor is None:
                self._handle_notice(command.conn, command.body)
            else:
                self._handle_command(visitor, command)
        except Refusal as refusal:
            if command.conn:
                self.outbox.tell(command.conn, refusal.event)

    def _handle_command(self, visitor: V, command: Command[Message]) -> None:
        body = command.body
        if isinstance(body, Disconnect):
            if body.our_fault and visitor.match:
                self.abort_match(visitor.match, body.reason, [visitor.conn])
            self.dismiss(visitor)
        elif isinstance(body, (TeamLogin, OwnBotLogin)):
            with self._teams.handling(body):
                self.on_command(visitor, message_decoder().decode(body.command))
        elif not isinstance(body, Action):
            self.on_command(visitor, body)
        # The gateway did not know of the match yet when it sent this action.
        elif visitor.match and not command.match:
            self.to_match(visitor.match, body)
        else:
            self.on_action_without_match(visitor, body)

    def _handle_notice(self, conn: int, body: Message) -> None:
        match body:
            case MatchEnded():
                self._end_match(body)
            case Connect(address):
                self.origins.add(conn, address)
                self.on_connect(self.visitors.add(conn, self.count("visitors") + 1))
            case LinkAlive():
                self.claims.settle(body.conn)
            case GatewayGone(gateway):
                self._release_gateway(gateway)
            case SetTeams():
                self._set_teams(body)
            case RefusalNote():
                self._log_refusal(body)
            case Disconnect() | Action():
                pass  # The sender is a visitor who has already been dismissed.
            case _:
                self.on_notice(conn, body)

    def _log_refusal(self, note: RefusalNote) -> None:
        sender = self.visitors.get(note.conn)
        name = sender.name if sender else ""
        self._refusals.add(self.realm.name_key(name), note, name, self.origins[note.conn].address)

    def _set_teams(self, message: SetTeams) -> None:
        """Take the new list, and disconnect everyone whose name it no longer allows."""
        self._teams.replace(message)
        for visitor in self.visitors.all():
            reason = self._teams.reason_to_disconnect(visitor)
            if reason and self.visitors.get(visitor.conn):
                self.explain(visitor, reason)
                # The teacher has caused this, so the match must count for nobody.
                if visitor.match:
                    self.abort_match(visitor.match, "by_admin", [visitor.conn])
                self.dismiss(visitor)

    def _end_match(self, ended: MatchEnded) -> None:
        players = [v for v in self.visitors.present(ended.conns) if v.match == ended.match]
        for player in players:
            player.match = 0
            self.visitors.save(player)
        self.on_match_end(ended, players)

    def _release_gateway(self, gateway: int) -> None:
        lost = [visitor for visitor in self.visitors.all() if gateway_of(visitor.conn) == gateway]
        by_match: dict[int, list[int]] = {}
        for visitor in lost:
            if visitor.match:
                by_match.setdefault(visitor.match, []).append(visitor.conn)
        for match, conns in by_match.items():
            self.abort_match(match, "gateway_lost", conns)
        for visitor in lost:
            if self.visitors.get(visitor.conn) is None:
                continue
            # When one visitor leaves, a match can start for another visitor of the same dead
            # gateway. That match is aborted, so that the player does not lose it.
            if visitor.match and visitor.match not in by_match:
                self.abort_match(visitor.match, "gateway_lost", [visitor.conn])
            self.dismiss(visitor)
