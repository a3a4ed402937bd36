"""The outbox collects what a batch wants to send. Nothing leaves before the batch is committed."""

from collections import defaultdict
from collections.abc import Iterable

from shared._messages.common import Command, Delivery, Event, Message, RefusalNote, Refused
from shared.streams.layout import Layout, gateway_of, stream


class Outbox:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.deliveries: dict[int, Delivery[Event]] = {}
        self.commands: defaultdict[str, list[Command[Message]]] = defaultdict(list)
        self.waiting = 0
        """This connection waits for the current command. It is 0 once that has been handed on."""

    @property
    def is_empty(self) -> bool:
        return not (self.deliveries or self.commands)

    def to(self, conn: int) -> Delivery[Event]:
        delivery = self.deliveries.get(conn)
        if delivery is None:
            delivery = self.deliveries[conn] = Delivery(conn, [])
        return delivery

    def tell(self, conn: int, *events: Event) -> None:
        self.to(conn).events.extend(events)

    def tell_all(self, conns: Iterable[int], *events: Event) -> None:
        for conn in conns:
            self.to(conn).events.extend(events)

    def close(self, conn: int) -> None:
        self.to(conn).close = True

    def post(self, stream: str, body: Message, match: int = 0) -> None:
        """Send a command that no client waits for."""
        self.commands[stream].append(Command(0, body, match))

    def note(self, realm: str, conn: int, reason: str, match: int = 0) -> None:
        """Add an explanation to a player's page of refused lines. The client is told nothing."""
        self.post(stream("lobby", realm), RefusalNote(conn, "", reason, match))

    def hand_on(
        self, stream: str, body: Message, match: int = 0, then: Message | None = None
    ) -> None:
        """Send a command whose handler must finish the current command in our place."""
        self.commands[stream].append(Command(self.defer(), body, match, then))

    def defer(self) -> int:
        """Keep the current command open, and return the connection that waits for it.

        The caller must end the command later, with `finish` or `resume`.
        """
        conn, self.waiting = self.waiting, 0
        return conn

    def resume(self, stream: str, conn: int, body: Message) -> None:
        """Put a deferred command into a stream, so that it is handled again."""
        self.commands[stream].append(Command(conn, body))

    def finish(self, conn: int, *answer: Event) -> None:
        """End a deferred command. Without an `answer`, the last event for `conn` is the answer."""
        if conn:
            delivery = self.to(conn)
            delivery.events.extend(answer)
            delivery.done = True
            self.find_refusal(conn, max(0, len(delivery.events) - (len(answer) or 1)))

    def told(self, conn: int) -> int:
        """Return how many events this batch has for the connection so far."""
        delivery = self.deliveries.get(conn)
        return len(delivery.events) if delivery else 0

    def find_refusal(self, conn: int, told_before: int) -> None:
        """Mark the first refusal among the events that answer the connection's command.

        Those are the events after the first `told_before`. The gateway shows the client's line only
        beside a refusal that is marked in this way.
        """
        if delivery := self.deliveries.get(conn):
            for place, event in enumerate(delivery.events[told_before:], told_before + 1):
                if type(event) is Refused:
                    delivery.refusal = place
                    return

    def conclude(self, conn: int, told_before: int) -> None:
        """Finish the connection's command after its handler has returned, unless it is deferred."""
        delivery = self.deliveries.get(conn)
        if self.waiting:
            (delivery or self.to(conn)).done = True
        if delivery is not None:
            for event in delivery.events:
                if type(event) is Refused:
                    self.find_refusal(conn, told_before)
                    return

    def by_gateway(self) -> dict[int, list[Delivery[Event]]]:
        deliveries = self.deliveries
        if deliveries and (only := gateway_of(min(deliveries))) == gateway_of(max(deliveries)):
            return {only: list(deliveries.values())}
        by_gateway: defaultdict[int, list[Delivery[Event]]] = defaultdict(list)
        for conn, delivery in deliveries.items():
            by_gateway[gateway_of(conn)].append(delivery)
        return by_gateway

    def clear(self) -> None:
        self.deliveries.clear()
        self.commands.clear()
        self.waiting = 0
