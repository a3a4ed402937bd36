"""The Catan lobby seats each new client at a table that has a free seat.

It starts a table's game when all players at the table are ready.
"""

from collections.abc import Iterable
from itertools import count
from operator import attrgetter
from time import time

from games.catan import RULES
from games.catan.play import shown
from games.catan.state import REVISION, CatanOptions, Entrant, Status
from games.messages import Accepted, Action, Refusal
from lobby_service.capacity import Capacity
from lobby_service.managed import ManagedLobby, label_of, with_limits
from lobby_service.realms.catan.guest import Guest, as_player, recorded_names
from lobby_service.realms.catan.moving import move_together
from lobby_service.tables import Table, Tables
from shared._messages.common import MatchEnded, Message, Said
from shared.realms.catan import messages
from shared.realms.catan.dialects import DIALECTS
from shared.realms.catan.settings import CatanSettings
from shared.streams.partition import PartitionContext
from shared.tournaments.records import Pairing, Terms, Tournament

_TOURNAMENT_TURN_LIMIT = 400


class CatanLobby(ManagedLobby[Guest, CatanSettings]):
    visitor_type = Guest
    settings_type = CatanSettings
    closes_for_tournaments = True

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        self.tables = Tables(self, Table, self.visitors)
        # These tables have no match yet. The oldest comes first.
        self._unstarted_tables: dict[str, Table] = {}
        # Waiting time counts from this moment at the earliest, because nobody could get ready while
        # the lobby was down.
        self._loaded_at = time()

    def restore(self) -> None:
        super().restore()
        self._unstarted_tables = {
            table.name: table for table in self.tables.all() if not table.match
        }

    def on_command(self, visitor: Guest, command: Message) -> None:
        if isinstance(command, messages.Hello):
            self._greet(visitor, command)
            return
        table = self.tables.of(visitor)
        if table is None:
            raise Refusal("no_hello", 'the first message must be "Hallo"')
        match command:
            case messages.Choose(name, colour):
                _require_unready(visitor)
                self._check_team_name(visitor, name)
                visitor.colour = colour
                if (namesake := self.visitors.find(name)) and namesake is not visitor:
                    self.claims.probe(namesake.conn)
                self.rename(visitor, name)
                self.show(table, visitor)
                self.tell(visitor, Accepted())
            case messages.Ready() if visitor.match and visitor.was_called:
                # The tournament started the match without waiting for this message.
                self.tell(visitor, Accepted())
            case messages.Ready():
                self._declare_ready(table, visitor)
            case messages.AcknowledgeReady():
                self.tell(visitor, Accepted())
            case messages.Chat(text):
                said = Said("table", visitor.name, text, seat=visitor.id)
                self.say(said, self.tables.seated(table))

    def on_action_without_match(self, visitor: Guest, action: Action) -> None:
        raise Refusal("no_game", "no game is running at your table")

    def on_depart(self, visitor: Guest) -> None:
        table = self.tables.of(visitor)
        self.vacate(visitor)
        if table and any(table.seats) and not table.match:
            self.show(table, visitor, "disconnected")
            self._start_if_due(table)

    def on_match_end(self, ended: MatchEnded, players: list[Guest]) -> None:
        for player in players:
            self.dismiss(player)

    def on_tick(self, now: float) -> None:
        """Start a game for ready players who have waited too long for a player who is not ready.

        The ready players may come from different tables.
        """
        settings, fewest = self.settings, self.settings.min_players
        ready = [guest for guest in self._waiting_guests() if guest.is_ready]
        ready = sorted(
            (guest for guest in ready if not self.gate.holds(guest)), key=attrgetter("ready_at")
        )
        while settings.ready_seconds and len(ready) >= fewest:
            since = max(ready[fewest - 1].ready_at, self._loaded_at)
            if (left_s := since + settings.ready_seconds - time()) > 0:
                self.due_at = min(self.due_at, now + left_s)
                return
            neighbours = (
                [other for other in ready if other.table == guest.table] for guest in ready
            )
            party = next(
                (group for group in neighbours if len(group) >= fewest), ready[: RULES.seats[-1]]
            )
            if not self.gate.admit(party):
                return
            table = move_together(self, party)
            self.start_table(table, self.match_options(table))
            ready = [guest for guest in ready if not guest.match]

    def retry(self, visitor: Guest) -> None:
        if visitor.is_ready and not visitor.match and (table := self.tables.of(visitor)):
            self._start_if_due(table)

    def open_table(self) -> Table:
        ordinal = self.count("tables") + 1
        table = self._unstarted_tables[str(ordinal)] = self.tables.add(
            Table(str(ordinal), ordinal, [])
        )
        return table

    def seat(self, guest: Guest, table: Table) -> None:
        """Seat a guest and give it the lowest free id.

        A guest keeps its id when others leave, and the id of a guest who left is used again.
        """
        earlier = self.tables.seated(table)
        # A tournament may move this guest to a table with any other waiting guest, so its id should
        # differ from all of theirs.
        taken = {
            other.id for other in (self._waiting_guests() if self.gate.holds(guest) else earlier)
        }
        guest.id = next(number for number in count(1) if number not in taken)
        self.tables.sit(table, guest)
        introductions = (shown(as_player(other), to_owner=False) for other in earlier)
        self.tell(guest, messages.Welcomed(guest.id), *introductions)
        self.show(table, guest)

    def vacate(self, guest: Guest) -> None:
        if table := self.tables.of(guest):
            self.tables.stand(guest)
            if not any(table.seats):
                self.tables.remove(table)
                self._unstarted_tables.pop(table.name, None)

    def match_options(self, table: Table) -> CatanOptions:
        guests, settings = self.tables.seated(table), self.settings
        awaits_answers = any(DIALECTS[guest.dialect].since_1_0 for guest in guests)
        return CatanOptions(
            players=[Entrant(g.id, g.name, g.colour or "", g.is_bot) for g in guests],
            turn_seconds=settings.turn_seconds or None,
            answer_seconds=settings.answer_seconds if awaits_answers else None,
            max_turns=settings.max_turns or None,
            help_stuck_bots=settings.help_stuck_bots,
            revision=REVISION,
        )

    def start_table(
        self,
        table: Table,
        options: CatanOptions,
        *,
        label: str = "",
        tournament: int = 0,
        then: Message | None = None,
    ) -> None:
        guests = self.tables.seated(table)
        table.match = self.start_match(
            RULES.id,
            guests,
            options,
            names=recorded_names(guests),
            label=label or f"Table {table.name}",
            tournament=tournament,
            then=then,
        )
        self.tables.save(table)
        del self._unstarted_tables[table.name]

    def tournament_terms(self, asked: Terms) -> Terms:
        turn_limit = self.settings.max_turns or _TOURNAMENT_TURN_LIMIT
        return with_limits(asked, self.settings.turn_seconds, turn_limit)

    def name_fault(self, name: str) -> str | None:
        is_too_long = len(name) > messages.MAX_NAME_CHARACTERS
        return (
            f"a name has at most {messages.MAX_NAME_CHARACTERS} characters" if is_too_long else None
        )

    def has_arrived(self, visitor: Guest) -> bool:
        return visitor.colour is not None

    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[Guest]) -> int:
        for guest in players:
            guest.was_called = True
        table, terms = move_together(self, players), tournament.terms
        options = self.match_options(table)
        options.turn_seconds, options.max_turns = terms.turn_seconds, terms.move_limit
        options.plays_for_leavers = True
        label = label_of(tournament, pairing)
        self.start_table(table, options, label=label, tournament=tournament.id)
        return table.match

    def on_tournament_end(self) -> None:
        tables, size = self._unstarted_tables.values(), RULES.seats[-1]
        alone = [self.tables.seated(table)[0] for table in tables if _taken_seats(table) == 1]
        for first in range(0, len(alone) - 1, size):
            move_together(self, alone[first : first + size])
        for table in list(self._unstarted_tables.values()):
            self._start_if_due(table)

    def _waiting_guests(self) -> Iterable[Guest]:
        return (
            guest
            for table in self._unstarted_tables.values()
            for guest in self.tables.seated(table)
        )

    def _greet(self, guest: Guest, hello: messages.Hello) -> None:
        if guest.dialect:
            raise Refusal("second_hello", '"Hallo" is sent only once')
        guest.dialect, guest.is_bot = hello.dialect, hello.is_bot
        with_room = (
            t for t in self._unstarted_tables.values() if _taken_seats(t) < RULES.seats[-1]
        )
        table = None if self.gate.holds(guest) else next(with_room, None)
        self.seat(guest, table or self.open_table())

    def _declare_ready(self, table: Table, guest: Guest) -> None:
        _require_unready(guest)
        if guest.colour is None:
            raise Refusal("no_colour", 'choose a name and a colour with "Spieler" first')
        others = [other for other in self.tables.seated(table) if other is not guest]
        if any(other.is_ready and other.colour == guest.colour for other in others):
            raise Refusal("colour_taken", f"a player who is ready has {guest.colour}")
        starts = _taken_seats(table) >= self.settings.min_players and all(
            o.is_ready for o in others
        )
        starts = self.gate.admit([guest], starts=False) and starts
        if starts:
            self.gate.require()
        guest.is_ready, guest.ready_at = True, time()
        self.due_at = 0
        self.visitors.save(guest)
        self.show(table, guest)
        if starts:
            self.start_table(table, self.match_options(table), then=messages.AcknowledgeReady())
        else:
            self.tell(guest, Accepted())

    def _start_if_due(self, table: Table) -> None:
        """Start the table's game if enough players are there and all are ready.

        This is used when no client's command causes the start, for example when the last player who
        was not ready has left. Nobody can be sent a refusal then, so the table waits if it may not
        start.
        """
        guests = self.tables.seated(table)
        is_due = len(guests) >= self.settings.min_players and all(
            guest.is_ready for guest in guests
        )
        if is_due and self.gate.admit(guests):
            self.start_table(table, self.match_options(table))

    def show(self, table: Table, guest: Guest, status: Status | None = None) -> None:
        """Send a guest's name, colour and status to everyone at the table."""
        player = as_player(guest, status)
        for listener in self.tables.seated(table):
            self.tell(listener, shown(player, to_owner=listener is guest))


def _taken_seats(table: Table) -> int:
    return len(table.seats) - table.seats.count(0)


def _require_unready(guest: Guest) -> None:
    if guest.is_ready or guest.match:
        raise Refusal("already_ready", "you have already declared that you are ready")
