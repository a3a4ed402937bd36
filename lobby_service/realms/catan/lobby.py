"""Seats each newcomer at the open table, and starts its game when all there are ready."""

from time import monotonic

from games.catan import RULES
from games.catan.play import shown
from games.catan.state import CatanOptions, Entrant, Player, Status
from games.messages import Accepted, Action, Refusal
from lobby_service.capacity import Capacity
from lobby_service.lobby import Lobby
from lobby_service.realms.catan.guest import Guest, recorded_names
from lobby_service.tables import Table, Tables
from shared.messages import MatchEnded, Message, Said
from shared.realms.catan import messages
from shared.realms.catan.dialects import DIALECTS
from shared.realms.catan.settings import CatanSettings
from shared.streams.partition import Place

_RETRY_S = 1.0


class CatanLobby(Lobby[Guest]):
    visitor_type = Guest

    def __init__(self, place: Place, capacity: Capacity) -> None:
        super().__init__(place, capacity)
        self.settings = place.settings.section(CatanSettings)
        self.tables = Tables(self, Table, self.visitors)
        self._gathering: dict[str, Table] = {}  # the tables without a match, oldest first

    def restore(self) -> None:
        super().restore()
        self._gathering = {table.name: table for table in self.tables.all() if not table.match}
        self.due_at = monotonic() + _RETRY_S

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
                visitor.colour = colour
                self.rename(visitor, name)
                self._show(table, visitor)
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
        if table is None:
            return
        self.tables.stand(visitor)
        if not any(table.seats):
            self.tables.remove(table)
            self._gathering.pop(table.name, None)
        elif not table.match:
            self._show(table, visitor, "disconnected")
            self._start_if_due(table)

    def on_match_end(self, ended: MatchEnded, players: list[Guest]) -> None:
        for player in players:
            self.dismiss(player)

    def tick(self, now: float) -> None:
        for table in list(self._gathering.values()):
            self._start_if_due(table)

    def open_table(self) -> Table:
        ordinal = self.count("tables") + 1
        table = self._gathering[str(ordinal)] = self.tables.add(Table(str(ordinal), ordinal, []))
        return table

    def seat(self, guest: Guest, table: Table) -> None:
        """An id is a seat's number, so it stays when others leave, and a leaver's is used again."""
        earlier = self.tables.seated(table)
        guest.id = self.tables.sit(table, guest) + 1
        introductions = (shown(_as_player(other), to_owner=False) for other in earlier)
        self.tell(guest, messages.Welcomed(guest.id), *introductions)
        self._show(table, guest)

    def match_options(self, table: Table) -> CatanOptions:
        guests, settings = self.tables.seated(table), self.settings
        awaits_answers = any(DIALECTS[guest.dialect].since_1_0 for guest in guests)
        return CatanOptions(
            players=[Entrant(g.id, g.name, g.colour or "", g.is_bot) for g in guests],
            turn_seconds=settings.turn_seconds or None,
            answer_seconds=settings.answer_seconds if awaits_answers else None,
            max_turns=settings.max_turns or None,
            help_stuck_bots=settings.help_stuck_bots,
        )

    def start_table(
        self,
        table: Table,
        options: CatanOptions,
        *,
        tournament: int = 0,
        then: Message | None = None,
    ) -> None:
        guests = self.tables.seated(table)
        table.match = self.start_match(
            RULES.id,
            guests,
            options,
            names=recorded_names(guests),
            label=f"Table {table.name}",
            tournament=tournament,
            then=then,
        )
        self.tables.save(table)
        del self._gathering[table.name]

    def _greet(self, guest: Guest, hello: messages.Hello) -> None:
        if guest.dialect:
            raise Refusal("second_hello", '"Hallo" is sent only once')
        guest.dialect, guest.is_bot = hello.dialect, hello.is_bot
        with_room = (t for t in self._gathering.values() if _taken(t) < RULES.seats[-1])
        self.seat(guest, next(with_room, None) or self.open_table())

    def _declare_ready(self, table: Table, guest: Guest) -> None:
        _require_unready(guest)
        if guest.colour is None:
            raise Refusal("no_colour", 'choose a name and a colour with "Spieler" first')
        others = [other for other in self.tables.seated(table) if other is not guest]
        if any(other.is_ready and other.colour == guest.colour for other in others):
            raise Refusal("colour_taken", f"a player who is ready has {guest.colour}")
        starts = _taken(table) >= self.settings.min_players and all(o.is_ready for o in others)
        if starts:
            self.capacity.require()
        guest.is_ready = True
        self.visitors.save(guest)
        self._show(table, guest)
        if starts:
            self.start_table(table, self.match_options(table), then=messages.AcknowledgeReady())
        else:
            self.tell(guest, Accepted())

    def _start_if_due(self, table: Table) -> None:
        """For when the last who was not ready has left: there is nobody to refuse."""
        guests = self.tables.seated(table)
        if len(guests) < self.settings.min_players or not all(g.is_ready for g in guests):
            return
        if self.capacity.shortage:
            self.due_at = min(self.due_at, monotonic() + _RETRY_S)
        else:
            self.start_table(table, self.match_options(table))

    def _show(self, table: Table, guest: Guest, status: Status | None = None) -> None:
        player = _as_player(guest, status)
        for listener in self.tables.seated(table):
            self.tell(listener, shown(player, to_owner=listener is guest))


def _taken(table: Table) -> int:
    return len(table.seats) - table.seats.count(0)


def _require_unready(guest: Guest) -> None:
    if guest.is_ready or guest.match:
        raise Refusal("already_ready", "you have already declared that you are ready")


def _as_player(guest: Guest, status: Status | None = None) -> Player:
    name = guest.name if guest.colour else None
    status = status or ("ready" if guest.is_ready else "choosing")
    return Player(guest.id - 1, guest.id, name, guest.colour, status=status)
