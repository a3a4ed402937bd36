"""What every realm's lobby does alike. A realm subclasses `Lobby` and adds its policy."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from time import time
from typing import Generic

import msgspec

from games.messages import Action, Refusal
from games.registry import GAMES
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
from shared._storage.matches import next_match_id
from shared.realms import REALMS
from shared.streams.layout import gateway_of, stream
from shared.streams.partition import Partition, PartitionContext

_PATIENCE_S = 0.02
_BUSY_VISITORS = 4


class Lobby(Partition, Generic[V]):
    """Any `on_` method may raise `Refusal` before it has changed anything.

    The methods that send to another service hand the current command on, so its sender's next
    command waits for them. A `then` message comes back to `on_command` after the match's events.
    """

    visitor_type: type[V]

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context)
        self.realm = REALMS[context.name]
        self.capacity = capacity
        self.visitors = Visitors(self, self.visitor_type, self.realm.name_key)
        self.origins = Origins(self)
        self.claims = Claims(self)
        self._counters = self.collection("counters", str, int)
        self._refusals = RefusalLog(self)

    # The policy

    def on_connect(self, visitor: V) -> None:
        pass

    @abstractmethod
    def on_command(self, visitor: V, command: Message) -> None: ...

    @abstractmethod
    def on_action_without_match(self, visitor: V, action: Action) -> None: ...

    @abstractmethod
    def on_depart(self, visitor: V) -> None:
        """The connection is going. It leaves its match afterwards, unless this has seen to it."""

    @abstractmethod
    def on_match_end(self, ended: MatchEnded, players: list[V]) -> None:
        """`players` are those who were still in it. Their `match` has been cleared."""

    def on_notice(self, conn: int, notice: Message) -> None:
        """A message from no visitor: another service's, or a `then` whose sender has gone."""

    def on_gone(self, visitor: V) -> None:
        """It is no longer among the visitors."""

    # What a policy can do

    def tell(self, visitor: V, *events: Event) -> None:
        self.outbox.tell(visitor.conn, *events)

    def tell_all(self, visitors: Iterable[V], *events: Event) -> None:
        self.outbox.tell_all((visitor.conn for visitor in visitors), *events)

    def explain(self, visitor: V, reason: str) -> None:
        """Shows among the visitor's refused lines what the protocol has no words for."""
        self._refusals.add(self.realm.name_key(visitor.name), RefusalNote(visitor.conn, "", reason))

    def must_wait_for(self, name: str, visitor: V, command: Message) -> bool:
        """If another has the name, its link is probed first, and `command` then comes again.

        A mere change of name does not wait, or two could wait for each other.
        """
        holder = None if visitor.name else self.visitors.find(name)
        return self.claims.hold(visitor.conn, holder.conn if holder else None, command)

    def count(self, name: str) -> int:
        """A stored counter that gives 0, 1, 2 and so on."""
        value = self._counters.get(name, 0)
        self._counters.put(name, value + 1)
        return value

    def say(self, said: Said, audience: Iterable[V]) -> None:
        conns = [visitor.conn for visitor in audience]
        self.outbox.hand_on(stream("chat", self.realm.name), Say(said, conns))

    def ask(self, query: Query) -> None:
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
        """`players` are in seat order. Ask the gate first."""
        if game not in GAMES:  # a tournament has outlived its plug-in
            raise Refusal("unknown_game", f"the game {game} is no longer installed")
        match = next_match_id(self._counters.get("match", 0), game, int(time() * 1000))
        self._counters.put("match", match)
        for player in players:
            player.match = match
            self.visitors.save(player)
        conns = [player.conn for player in players]
        names = list(names) or [player.name for player in players]
        start = StartMatch(conns, names, msgspec.to_builtins(options), label, tournament)
        self.to_match(match, self.complete_start(start, players), then)
        return match

    def complete_start(self, start: StartMatch, players: Sequence[V]) -> StartMatch:
        return start

    def join_match(self, visitor: V, match: int, seat: int, then: Message | None = None) -> None:
        visitor.match = match
        self.visitors.save(visitor)
        self.to_match(match, JoinMatch(visitor.conn, seat, visitor.name), then)

    def leave_match(self, visitor: V, then: Message | None = None) -> None:
        self.to_match(visitor.match, LeaveMatch(visitor.conn), then)
        visitor.match = 0
        self.visitors.save(visitor)

    def abort_match(self, match: int, reason: str, lost_conns: Iterable[int] = ()) -> None:
        self.outbox.post(
            self.outbox.layout.game(match), AbortMatch(reason, tuple(lost_conns)), match
        )

    def rename(self, visitor: V, name: str) -> None:
        is_first = not visitor.name
        self.visitors.rename(visitor, name)
        if visitor.match:
            self.to_match(visitor.match, RenamePlayer(visitor.conn, name, is_first))

    def to_match(self, match: int, body: Message, then: Message | None = None) -> None:
        self.outbox.hand_on(self.outbox.layout.game(match), body, match, then)

    def dismiss(self, visitor: V) -> None:
        """Closes the connection, after what it has been told so far, and releases all it held."""
        self.outbox.close(visitor.conn)
        self.on_depart(visitor)
        if visitor.match:
            self.leave_match(visitor)
        self.forget(visitor)

    def forget(self, visitor: V) -> None:
        """Forgets a visitor who has neither table nor match, without a word to anyone."""
        self.visitors.remove(visitor)
        self.on_gone(visitor)
        self.origins.remove(visitor.conn)
        self.claims.forget(visitor.conn)

    # The runtime's side

    def restore(self) -> None:
        self.visitors.restore()
        self.claims.restore()

    def tick(self, now: float) -> None:
        self.due_at = min(self.due_at, self.claims.tick(now))

    def commit_delay_s(self) -> float:
        """The players of matches that have ended are likely to ask for more at once."""
        return _PATIENCE_S if self.visitors.unsaved >= _BUSY_VISITORS else 0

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
        elif not isinstance(body, Action):
            self.on_command(visitor, body)
        elif visitor.match and not command.match:  # its gateway had not yet heard of the match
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
            case RefusalNote():
                sender = self.visitors.get(body.conn)
                self._refusals.add(self.realm.name_key(sender.name) if sender else "", body)
            case Disconnect() | Action():
                pass  # from a visitor who has been dismissed
            case _:
                self.on_notice(conn, body)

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
            # One departure can start a match for another of the lost, who must not forfeit it.
            if visitor.match and visitor.match not in by_match:
                self.abort_match(visitor.match, "gateway_lost", [visitor.conn])
            self.dismiss(visitor)
